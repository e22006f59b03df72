import { candidatesOf, foldIn, perModel, searchTop } from '@halfstep/als';
import type { ResultTable } from '@halfstep/data';
import { InputError, quoteValue } from '@halfstep/errors';
import type { TwoStageModel } from '@halfstep/ranker';
import { allowedRows, findRow, listSome, unknownError } from './lookup.ts';
import { rankedTable, warnOfEmptyLists, type RankedBatch } from './ranked-table.ts';
import { checkListLength, type ListOptions } from './recommend.ts';
import type { Recommender } from './recommender.ts';

export interface HistoryEntry {
  /** An id or a label. */
  readonly item: string;
  /** By default 1 for an implicit model, and the highest training rating for an explicit one. */
  readonly rating?: number;
}

const highestRating = perModel(({ history: { ratings } }) =>
  ratings.length === 0 ? undefined : ratings.reduce((most, rating) => Math.max(most, rating)),
);

/** Items for someone the model never saw, from what they have rated. The list's user is `history`. */
export function recommendForHistory(
  model: Recommender,
  entries: readonly HistoryEntry[],
  options: ListOptions,
): ResultTable {
  const { als } = model;
  if (als.lacksSettings) {
    throw new InputError(
      'NO_SETTINGS',
      'A history is scored by the training equation, and this model was imported without its settings, which Spark does not save. ' +
        'Import it again with those it was trained with, such as --implicit-prefs --reg-param 0.5 --alpha 40, or --reg-param 0.1 for explicit ratings.',
    );
  }
  const k = checkListLength(options.n);
  const history = historyRow(model, entries, options);
  if (model.ranker) return rankedForHistory(model, model.ranker, history, options);
  const candidates = candidatesOf(als, 'items', allowedRows(als.items, 'item', options, options.onWarning));
  const search = {
    vectors: foldIn(als, history),
    queries: Int32Array.of(0),
    width: als.width,
    candidates,
    k,
  };
  async function* batches(): AsyncIterable<RankedBatch> {
    for await (const batch of searchTop({ ...search, exclude: options.includeSeen ? undefined : history }))
      yield { ...batch, strangers: [{ id: 'history' }] };
  }
  return rankedTable(
    { names: ['user', 'item'], queries: { ids: als.users.ids }, results: als.items },
    warnOfEmptyLists(batches(), options),
  );
}

function rankedForHistory(
  { als, items }: Recommender,
  ranker: TwoStageModel,
  history: Parameters<typeof foldIn>[1],
  options: ListOptions,
): ResultTable {
  // An item that is known only from its table has no factors, and tells only the other sources something.
  const rows = history.columns.map((item) => als.items.ids.indexOf(items.ids.id(item)));
  const isFitted = (_: number, entry: number): boolean => rows[entry] >= 0;
  const [columns, ratings] = [rows.filter(isFitted), history.ratings.filter(isFitted)];
  const factors = foldIn(als, { offsets: Int32Array.of(0, columns.length), columns, ratings });
  const top = { ...options, allowed: allowedRows(items, 'item', options, options.onWarning) };
  async function* batches(): AsyncIterable<RankedBatch> {
    for await (const batch of ranker.topItems({ history, factors }, options.n, top))
      yield { ...batch, strangers: [{ id: 'history' }] };
  }
  return rankedTable(
    { names: ['user', 'item'], queries: { ids: als.users.ids }, results: items, source: 'als' },
    warnOfEmptyLists(batches(), options),
  );
}

function historyRow(
  { als, items }: Recommender,
  entries: readonly HistoryEntry[],
  { onWarning }: ListOptions,
): Parameters<typeof foldIn>[1] {
  if (entries.length === 0)
    throw new InputError('EMPTY_INPUT', 'The history is empty. Name at least one item.');
  const { duplicates, implicitPrefs } = als.params;
  const ratingsByRow = new Map<number, number[]>();
  const unknown: string[] = [];
  for (const { item, rating = implicitPrefs ? 1 : highestRating(als) } of entries) {
    if (rating === undefined) {
      throw new InputError(
        'BAD_RATING',
        `The item ${quoteValue(item)} of the history needs a rating, as the model was imported as explicit. Give ID=RATING; or, if it was trained on implicit feedback, import it again with --implicit-prefs and its --alpha.`,
      );
    }
    if (!Number.isFinite(Math.fround(rating))) {
      throw new InputError(
        'BAD_RATING',
        `The item ${quoteValue(item)} of the history needs a finite number as its rating.`,
      );
    }
    const row = findRow(items, 'item', item);
    const earlier = ratingsByRow.get(row) ?? [];
    if (row < 0) unknown.push(item);
    else if (duplicates === 'keep') ratingsByRow.set(row, [...earlier, rating]);
    else ratingsByRow.set(row, [duplicates === 'sum' ? (earlier[0] ?? 0) + rating : rating]);
  }
  if (ratingsByRow.size === 0) throw unknownError(items, 'item', unknown);
  if (unknown.length > 0)
    onWarning?.(`Left out of the history, as the model lacks them: ${listSome(unknown)}.`);
  const pairs = [...ratingsByRow]
    .sort(([left], [right]) => left - right)
    .flatMap(([row, ratings]) => ratings.map((rating) => ({ row, rating })));
  return {
    offsets: Int32Array.of(0, pairs.length),
    columns: Int32Array.from(pairs, ({ row }) => row),
    ratings: Float32Array.from(pairs, ({ rating }) => rating),
  };
}

/** What a user of the model was trained on. */
export function trainingHistory(
  { als }: Recommender,
  user: number,
): { item: string; label: string | null; rating: number }[] {
  const { offsets, columns, ratings } = als.history;
  return Array.from(columns.subarray(offsets[user], offsets[user + 1]), (row, index) => ({
    item: als.items.ids.id(row),
    label: als.items.labels?.get(row) ?? null,
    rating: ratings[offsets[user] + index],
  }));
}
