import { allRows, perModel, type AlsModel, type SideName } from '@halfstep/als';
import { Workspace, type ResultTable } from '@halfstep/data';
import { InputError, quoteValue } from '@halfstep/errors';
import {
  championLists,
  countTerms,
  DenseNeighbours,
  dimsum,
  findNeighbours,
  itemSpace,
  readCorpus,
  SparseNeighbours,
  textSpace,
  userSpace,
  type Approximation,
  type ItemText,
  type Neighbourhood,
} from '@halfstep/features';
import type { SparseRows } from '@halfstep/kernel';
import { allowedRows, requireRow } from './lookup.ts';
import { rankedTable } from './ranked-table.ts';
import { checkListLength, type ListOptions } from './recommend.ts';
import type { Recommender } from './recommender.ts';

export const SIMILAR_BY = ['factors', 'cooccurrence', 'text'] as const;

export interface Similarity {
  /** What the cosine is taken of: the model's factors (the default), its training pairs, or `items`. */
  readonly by?: (typeof SIMILAR_BY)[number];
  readonly items?: ItemText;
  /** Leave out neighbours whose cosine is below this. */
  readonly minScore?: number;
  /** Miss about 1 neighbour in 20, where that saves time. Scores are still true cosines. */
  readonly approximate?: boolean;
  /** Told how an approximate run searches, and its recall on a sample. */
  readonly onApproximation?: (report: Approximation) => void;
}

type SimilarOptions = Omit<ListOptions, 'includeSeen'> & Similarity & { readonly signal?: AbortSignal };

/** The nearest users or items by cosine; never the one asked about. */
export async function findSimilar(
  model: Recommender,
  sideName: SideName,
  names: readonly string[] | 'all',
  options: SimilarOptions,
): Promise<ResultTable> {
  checkSimilarity(sideName, options);
  const [{ als }, { by = 'factors', items }] = [model, options];
  // Text also describes the items that a two-stage model knows only from their table.
  const side = items ? model.items : als[sideName];
  const noun = sideName === 'users' ? 'user' : 'item';
  if (side === als.items && names !== 'all') model.checkHasRows(names);
  const k = checkListLength(options.n);
  const queries =
    names === 'all'
      ? allRows(side.ids.size)
      : Int32Array.from(new Set(names.map((name) => requireRow(side, noun, name))));
  const allowed = allowedRows(side, noun, options, options.onWarning);
  const rows = items
    ? await byText(model, items, options)
    : ofModel[by as keyof typeof ofModel][sideName](als);
  const batches = findNeighbours(rows, { ...options, queries, k, allowed });
  return rankedTable({ names: [noun, 'similar'], queries: side, results: side }, batches);
}

function checkSimilarity(side: SideName, { by = 'factors', items, minScore = 0 }: Similarity): void {
  const refuse = (message: string): never => {
    throw new InputError('BAD_OPTION', message);
  };
  if (!SIMILAR_BY.includes(by))
    refuse(`by is ${quoteValue(by)}, but must be one of ${SIMILAR_BY.join(', ')}.`);
  if (typeof minScore !== 'number' || !(Math.abs(minScore) <= 1))
    refuse(`The least score is ${quoteValue(minScore)}, but a cosine is a number from -1 to 1.`);
  if (by === 'text' && side === 'users')
    refuse('Users have no text. Compare them by factors or cooccurrence.');
  if (by === 'text' && !items) refuse('Similarity by text needs a table of items. Give --items or items.');
  if (by !== 'text' && items) refuse(`A table of items is read only for similarity by text, not by ${by}.`);
}

const bySide = (make: (model: AlsModel, side: SideName) => Neighbourhood) =>
  ({
    users: perModel((model) => make(model, 'users')),
    items: perModel((model) => make(model, 'items')),
  }) as const;

const ofModel = {
  // Bias terms say nothing of taste and are left out.
  factors: bySide((model, side) => new DenseNeighbours(model[side].factors, model.params.rank, model.width)),
  cooccurrence: bySide((model, side) => {
    const space = (side === 'users' ? userSpace : itemSpace)(takenPairs(model), model.items.ids.size);
    return new SparseNeighbours(space, dimsum);
  }),
};

/** In implicit feedback, a rating of 0 or less is not a sign of interest. */
function takenPairs({ history, params }: AlsModel): SparseRows {
  if (history.columns.length === 0) {
    throw new InputError(
      'NO_HISTORY',
      'An imported model holds no ratings, so it has no co-occurrence. Compare by factors or text.',
    );
  }
  if (!params.implicitPrefs) return history;
  const offsets = new Int32Array(history.offsets.length);
  for (let user = 0, kept = 0; user + 1 < offsets.length; user++) {
    for (let entry = history.offsets[user]; entry < history.offsets[user + 1]; entry++)
      kept += Number(history.ratings[entry] > 0);
    offsets[user + 1] = kept;
  }
  return { offsets, columns: history.columns.filter((_, entry) => history.ratings[entry] > 0) };
}

async function byText(
  model: Recommender,
  items: ItemText,
  { signal, onWarning }: SimilarOptions,
): Promise<Neighbourhood> {
  const table = { ...items, preferredIdCol: model.als.columns?.itemCol };
  const { corpus, warnings } = await Workspace.use({ signal }, (workspace) =>
    readCorpus(workspace, table, model.items.ids),
  );
  for (const message of warnings) onWarning?.(message);
  return new SparseNeighbours(textSpace(await countTerms(corpus)), championLists);
}
