import { counted, InputError, quoteValue } from '@halfstep/errors';
import { allRows } from '@halfstep/kernel';
import {
  factorsAmong,
  historyAmong,
  perModel,
  positivePairs,
  requireVectors,
  wholeEntries,
  withinQuotas,
  type Model,
} from '@halfstep/model';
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
  type TermCounts,
} from '@halfstep/search';
import { Workspace, type ResultTable, type Side } from '@halfstep/tables';
import { checkPublishable } from './defects/find-defect.ts';
import { readCorpus, type ItemText } from './item-text.ts';
import { checkListLength, type ListOptions } from './list-options.ts';
import { allowedRows, checkWasTrainedOn, requireRow } from './lookup.ts';
import { rankedTable } from './ranked-table.ts';
import { refuseItemOptions, selectionOf } from './selection.ts';
import { asServed, type ServedModel } from './served-model.ts';

export const SIMILAR_BY = ['factors', 'cooccurrence', 'text'] as const;

/** For each rating: the pairs by user and by item, with their weights, and the copies that turn one into the other. */
const COOCCURRENCE_BYTES = 44;

export interface Similarity {
  /** What the cosine is taken of: the model's factors (the default), its training pairs or baskets, or text. */
  readonly by?: (typeof SIMILAR_BY)[number];
  /** For text, in place of the model's own table. */
  readonly items?: ItemText;
  /** Leave out neighbours whose cosine is below this. */
  readonly minScore?: number;
  /** Miss about 1 neighbour in 20, where that saves time. Scores are still true cosines. */
  readonly approximate?: boolean;
  /** Told how an approximate run searches, and its recall on a sample. */
  readonly onApproximation?: (report: Approximation) => void;
}

type SimilarOptions = Omit<ListOptions, 'includeSeen'> & Similarity & { readonly signal?: AbortSignal };

/** The nearest users or items by cosine; never the one asked about. An item that is ruled out has neighbours, and is nobody's. */
export async function findSimilar(
  given: Model,
  sideName: Side,
  names: readonly string[] | 'all',
  options: SimilarOptions,
): Promise<ResultTable> {
  const model = asServed(given);
  checkSimilarity(model, sideName, options);
  const { by = 'factors', items, onWarning } = options;
  const [side, noun] = [model[sideName], sideName === 'users' ? 'user' : 'item'] as const;
  const hasEveryItem = by === 'text' || (by === 'factors' && model.parts.catalogue?.lookalikes);
  if (sideName === 'items' && names !== 'all' && !hasEveryItem) checkWasTrainedOn(model, names);
  const k = checkListLength(options.n);
  const queries =
    names === 'all'
      ? allRows(side.ids.size)
      : Int32Array.from(new Set(names.map((name) => requireRow(side, noun, name))));
  if (sideName === 'users') refuseItemOptions(options);
  const { chosen, quotas } =
    sideName === 'users'
      ? { chosen: allowedRows(side, noun, options, onWarning), quotas: [] }
      : selectionOf(model, options);
  const rows = items ? await byTable(model, items, options) : NEIGHBOURHOODS[by][sideName](model);
  const batches = withinQuotas(
    (some, { isFirst, ...wanted }) =>
      findNeighbours(rows, {
        ...(isFirst ? options : { minScore: options.minScore }),
        ...wanted,
        queries: some,
      }),
    { queries, k, quotas, allowed: sideName === 'users' ? chosen : (chosen ?? model.offered) },
  );
  return rankedTable({ model, names: [noun, 'similar'], queries: side, results: side }, batches);
}

/** Only neighbours by factors rest on the fit, and none rest on a ranker. */
export async function checkSimilarPublishable(model: Model, { by = 'factors' }: Similarity): Promise<void> {
  if (by === 'factors') await checkPublishable(model.vectors ?? model);
}

function checkSimilarity(
  model: Model,
  side: Side,
  { by = 'factors', items, minScore = 0 }: Similarity,
): void {
  const refuse = (message: string): never => {
    throw new InputError('BAD_OPTION', message);
  };
  if (!SIMILAR_BY.includes(by))
    refuse(`by is ${quoteValue(by)}, but must be one of ${SIMILAR_BY.join(', ')}.`);
  if (typeof minScore !== 'number' || !(Math.abs(minScore) <= 1))
    refuse(`The least score is ${quoteValue(minScore)}, but a cosine is a number from -1 to 1.`);
  if (by === 'text' && side === 'users')
    refuse('Users have no text. Compare them by factors or cooccurrence.');
  if (by === 'text' && !items && !model.terms)
    refuse(
      'Similarity by text needs a table of items, and this model keeps no text. Train it with one, or give --items or items.',
    );
  if (by !== 'text' && items) refuse(`A table of items is read only for similarity by text, not by ${by}.`);
}

/** A neighbourhood takes a while to build, so each is kept with its model. */
function forEachSide(
  make: (model: ServedModel, side: Side) => Neighbourhood,
): Record<Side, (model: ServedModel) => Neighbourhood> {
  return {
    users: perModel((model) => make(model, 'users')),
    items: perModel((model) => make(model, 'items')),
  };
}

const byFactors = forEachSide((model, side) => {
  const vectors = requireVectors(model, 'similarity by factors');
  const { items, parts } = model;
  const factors =
    side === 'users' ? vectors.users.factors : factorsAmong(vectors, { ...parts.catalogue, items });
  // Bias terms say nothing of taste and are left out.
  return new DenseNeighbours(factors, vectors.rank);
});

const byCooccurrence = forEachSide((model, side) => {
  if (model.history.entryCount === 0) {
    throw new InputError(
      'NO_HISTORY',
      'An imported model holds no ratings, so it has no co-occurrence. Compare by factors or text.',
    );
  }
  const { items, params, vectors = model } = model;
  const baskets = side === 'items' ? model.parts.baskets : undefined;
  const history = baskets ? historyAmong({ items: vectors.items, history: baskets }, items) : model.history;
  memoryBudget.require(
    COOCCURRENCE_BYTES * history.entryCount,
    `Co-occurrence over ${counted(history.entryCount, 'rating')}`,
    'compare by factors',
  );
  memoryBudget.clearFor(COOCCURRENCE_BYTES * history.entryCount);
  const pairs = wholeEntries(history, (rows) => (baskets ? rows : positivePairs(rows, params)));
  const space = (side === 'users' ? userSpace : itemSpace)(pairs, items.ids.size);
  return new SparseNeighbours(space, dimsum);
});

const byText = forEachSide(
  ({ terms }) => new SparseNeighbours(textSpace(terms as TermCounts), championLists),
);

const NEIGHBOURHOODS = { factors: byFactors, cooccurrence: byCooccurrence, text: byText };

async function byTable(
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
