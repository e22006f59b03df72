import { counted, InputError, quoteValue } from '@halfstep/errors';
import { allRows } from '@halfstep/kernel';
import { perModel, positivePairs, requireVectors, wholeEntries, type Model } from '@halfstep/model';
import { memoryBudget } from '@halfstep/resources';
import {
  championLists,
  countTerms,
  DenseNeighbours,
  dimsum,
  findNeighbours,
  itemSpace,
  SparseNeighbours,
  textSpace,
  userSpace,
  type Approximation,
  type Neighbourhood,
} from '@halfstep/search';
import { Workspace, type ResultTable, type Side } from '@halfstep/tables';
import { checkPublishable } from './defects/find-defect.ts';
import { readCorpus, type ItemText } from './item-text.ts';
import { checkListLength, type ListOptions } from './list-options.ts';
import { allowedRows, checkWasTrainedOn, requireRow } from './lookup.ts';
import { rankedTable } from './ranked-table.ts';

export const SIMILAR_BY = ['factors', 'cooccurrence', 'text'] as const;

/** For each rating: the pairs by user and by item, with their weights, and the copies that turn one into the other. */
const COOCCURRENCE_BYTES = 44;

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
  model: Model,
  sideName: Side,
  names: readonly string[] | 'all',
  options: SimilarOptions,
): Promise<ResultTable> {
  checkSimilarity(sideName, options);
  const { by = 'factors', items } = options;
  // Text also describes the items that a two-stage model knows only from their table.
  const side = items ? model.items : (model.vectors ?? model)[sideName];
  const noun = sideName === 'users' ? 'user' : 'item';
  if (!items && sideName === 'items' && names !== 'all') checkWasTrainedOn(model, names);
  const k = checkListLength(options.n);
  const queries =
    names === 'all'
      ? allRows(side.ids.size)
      : Int32Array.from(new Set(names.map((name) => requireRow(side, noun, name))));
  const allowed = allowedRows(side, noun, options, options.onWarning);
  const rows = items
    ? await byText(model, items, options)
    : (by === 'factors' ? byFactors : byCooccurrence)[sideName](model.vectors ?? model);
  const batches = findNeighbours(rows, { ...options, queries, k, allowed });
  return rankedTable({ model, names: [noun, 'similar'], queries: side, results: side }, batches);
}

/** Only neighbours by factors rest on the fit, and none rest on a ranker. */
export async function checkSimilarPublishable(model: Model, { by = 'factors' }: Similarity): Promise<void> {
  if (by === 'factors') await checkPublishable(model.vectors ?? model);
}

function checkSimilarity(side: Side, { by = 'factors', items, minScore = 0 }: Similarity): void {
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

/** A neighbourhood takes a while to build, so each is kept with its model. */
function forEachSide(
  make: (model: Model, side: Side) => Neighbourhood,
): Record<Side, (model: Model) => Neighbourhood> {
  return {
    users: perModel((model) => make(model, 'users')),
    items: perModel((model) => make(model, 'items')),
  };
}

const byFactors = forEachSide((model, side) => {
  const vectors = requireVectors(model, 'similarity by factors');
  // Bias terms say nothing of taste and are left out.
  return new DenseNeighbours(vectors[side].factors, vectors.rank);
});

const byCooccurrence = forEachSide((model, side) => {
  if (model.history.entryCount === 0) {
    throw new InputError(
      'NO_HISTORY',
      'An imported model holds no ratings, so it has no co-occurrence. Compare by factors or text.',
    );
  }
  const { history, params } = model;
  memoryBudget.require(
    COOCCURRENCE_BYTES * history.entryCount,
    `Co-occurrence over ${counted(history.entryCount, 'rating')}`,
    'compare by factors',
  );
  memoryBudget.clearFor(COOCCURRENCE_BYTES * history.entryCount);
  const pairs = wholeEntries(history, (rows) => positivePairs(rows, params));
  const space = (side === 'users' ? userSpace : itemSpace)(pairs, model.items.ids.size);
  return new SparseNeighbours(space, dimsum);
});

async function byText(
  model: Model,
  items: ItemText,
  { signal, onWarning }: SimilarOptions,
): Promise<Neighbourhood> {
  const table = { ...items, preferredIdCol: model.columns?.itemCol };
  const { corpus, warnings } = await Workspace.use({ signal }, (workspace) =>
    readCorpus(workspace, table, model.items.ids),
  );
  for (const message of warnings) onWarning?.(message);
  return new SparseNeighbours(textSpace(await countTerms(corpus)), championLists);
}
