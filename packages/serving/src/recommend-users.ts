import { allRows } from '@halfstep/kernel';
import { requireVectors, type Model } from '@halfstep/model';
import type { ResultTable } from '@halfstep/tables';
import { checkListLength, type ListOptions } from './list-options.ts';
import { allowedRows, checkWasTrainedOn, findRow, listSome, unknownError } from './lookup.ts';
import { rankedTable, warnOfEmptyLists } from './ranked-table.ts';
import { refuseItemOptions } from './selection.ts';
import { asServed } from './served-model.ts';

/** Users for these items, given by id or label, or for every item. An item that the rules keep out gets none. */
export function recommendForItems(
  given: Model,
  names: readonly string[] | 'all',
  options: ListOptions & { readonly coldItems?: 'error' | 'skip' },
): ResultTable {
  const model = asServed(given);
  const vectors = requireVectors(model, 'lists of users');
  const [{ users, items }, { onWarning, session }] = [vectors, options];
  refuseItemOptions(options);
  const found = names === 'all' ? [] : names.map((name) => findRow(items, 'item', name));
  const unknown = names === 'all' ? [] : names.filter((_, index) => found[index] < 0);
  if (unknown.length > 0 && options.coldItems !== 'skip') {
    checkWasTrainedOn(model, unknown);
    throw unknownError(items, 'item', unknown);
  }
  if (unknown.length > 0) onWarning?.(`The model has no item ${listSome(unknown)}, so there is no list.`);
  const asked =
    names === 'all' ? allRows(items.ids.size) : Int32Array.from(new Set(found)).filter((row) => row >= 0);
  const isOffered = (row: number): boolean =>
    !model.offered || model.offered[model.items.ids.indexOf(items.ids.id(row))] === 1;
  const rows = asked.filter(isOffered);
  if (rows.length < asked.length) {
    const withheld = Array.from(
      asked.filter((row) => !isOffered(row)),
      (row) => items.ids.id(row),
    );
    onWarning?.(`The job's rules keep out the item ${listSome(withheld)}, so there is no list.`);
  }
  const { includeSeen = model.parts.rules?.includeSeen } = options;
  const allowed = allowedRows(users, 'user', options, onWarning);
  const batches = vectors.topUsers(rows, checkListLength(options.n), { includeSeen, allowed, session });
  return rankedTable(
    { model, names: ['item', 'user'], queries: items, results: users },
    warnOfEmptyLists(batches, { includeSeen, onWarning, isNarrowed: options.allow !== undefined }),
  );
}
