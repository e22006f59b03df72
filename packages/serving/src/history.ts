import { InputError, quoteValue } from '@halfstep/errors';
import type { SparseRows } from '@halfstep/kernel';
import { formatRating, highestRatingOf, type Model } from '@halfstep/model';
import type { ResultTable } from '@halfstep/tables';
import { checkListLength, type ListOptions } from './list-options.ts';
import { allowedRows, findRow, listSome, unknownError } from './lookup.ts';
import { rankedTable, warnOfEmptyLists, type AnswerBatch } from './ranked-table.ts';

export interface HistoryEntry {
  /** An id or a label. */
  readonly item: string;
  /** By default 1 for an implicit model, and the highest training rating for an explicit one. */
  readonly rating?: number;
}

/** Items for someone the model never saw, from what they have rated. The list's user is `history`. */
export function recommendForHistory(
  model: Model,
  entries: readonly HistoryEntry[],
  options: ListOptions,
): ResultTable {
  if (!model.topForHistory) {
    throw new InputError(
      'NO_SETTINGS',
      'A history is scored by the training equation, and this model was imported without its settings, which Spark does not save. ' +
        'Import it again with those it was trained with, such as --implicit-prefs --reg-param 0.5 --alpha 40, or --reg-param 0.1 for explicit ratings.',
    );
  }
  const k = checkListLength(options.n);
  const history = historyRow(model, entries, options);
  const allowed = allowedRows(model.items, 'item', options, options.onWarning);
  const lists = model.topForHistory(history, k, { includeSeen: options.includeSeen, allowed });
  async function* batches(): AsyncIterable<AnswerBatch> {
    for await (const batch of lists) yield { ...batch, coldUsers: [{ id: 'history' }] };
  }
  const source = model.sources && model.kind;
  return rankedTable(
    { model, names: ['user', 'item'], queries: { ids: model.users.ids }, results: model.items, source },
    warnOfEmptyLists(batches(), options),
  );
}

function historyRow(
  model: Model,
  entries: readonly HistoryEntry[],
  { onWarning }: ListOptions,
): Required<SparseRows> {
  if (entries.length === 0)
    throw new InputError('EMPTY_INPUT', 'The history is empty. Name at least one item.');
  const {
    items,
    params: { duplicates, implicitPrefs },
  } = model;
  const ratingsByRow = new Map<number, number[]>();
  const unknown: string[] = [];
  for (const { item, rating = implicitPrefs ? 1 : highestRatingOf(model) } of entries) {
    if (rating === undefined) {
      throw new InputError(
        'BAD_RATING',
        `The item ${quoteValue(item)} of the history needs a rating, as the model was imported as explicit. Give ID=RATING; or, if it was trained on implicit feedback, import it again with --implicit-prefs and its --alpha.`,
      );
    }
    if (!Number.isFinite(Math.fround(rating))) {
      throw new InputError(
        'BAD_RATING',
        `The item ${quoteValue(item)} of the history has the rating ${rating}, but needs a finite number between -3.4e+38 and 3.4e+38.`,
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
  const beyond = pairs.find(({ rating }) => !Number.isFinite(Math.fround(rating)));
  if (beyond) {
    throw new InputError(
      'BAD_RATING',
      `The ratings of the item ${quoteValue(items.ids.id(beyond.row))} in the history add up to ${formatRating(beyond.rating)}, which is beyond 3.4e+38. Give ratings on the scale of those that the model was trained on.`,
    );
  }
  return {
    offsets: Int32Array.of(0, pairs.length),
    columns: Int32Array.from(pairs, ({ row }) => row),
    values: Float32Array.from(pairs, ({ rating }) => rating),
  };
}

/** What a user of the model was trained on. */
export function trainingHistory(
  { history, items }: Model,
  user: number,
): { item: string; label: string | null; rating: number }[] {
  const { columns, values } = history.slice(user, user + 1);
  return Array.from(columns, (row, index) => ({
    item: items.ids.id(row),
    label: items.labels?.get(row) ?? null,
    rating: values[index],
  }));
}
