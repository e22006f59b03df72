import { allRows, joinRows } from '@halfstep/kernel';
import {
  popularityRanking,
  requireVectors,
  topOfRanking,
  type Model,
  type TopOptions,
} from '@halfstep/model';
import type { ResultTable } from '@halfstep/tables';
import { checkListLength, type ListOptions } from './list-options.ts';
import { allowedRows, checkWasTrainedOn, findRow, listSome, unknownError } from './lookup.ts';
import { rankedTable, warnOfEmptyLists, type AnswerBatch } from './ranked-table.ts';

export interface UserListOptions extends ListOptions {
  /** What an unknown user gets: an error (the default), no list, or the most popular items. */
  readonly coldUsers?: 'error' | 'skip' | 'popular';
}

/** A user whom the model does not know. */
export interface ColdUser {
  readonly id: string;
  readonly label?: string | null;
  /** Rows of the model's items. */
  readonly seen?: readonly number[];
}

const COLD_USERS_A_BATCH = 256;

/** Items for these users, given by id or label, in the order asked. */
export function recommendForUsers(
  model: Model,
  names: readonly string[],
  options: UserListOptions,
): ResultTable {
  const { coldUsers = 'error', onWarning } = options;
  const found = names.map((id) => {
    const row = findRow(model.users, 'user', id);
    return row < 0 ? id : row;
  });
  const asked = [...new Set(found)];
  const cold = asked.filter((user) => typeof user === 'string');
  if (cold.length > 0) {
    const canFallBack = model.history.entryCount > 0;
    if (coldUsers === 'error' || (coldUsers === 'popular' && !canFallBack))
      throw unknownError(model.users, 'user', cold);
    const outcome = coldUsers === 'skip' ? 'there is no list' : 'the list is of popular items';
    onWarning?.(`The model has no user ${listSome(cold)}, so ${outcome}.`);
  }
  const groups: (number[] | ColdUser[])[] = [];
  for (const user of asked) {
    if (typeof user === 'string') {
      if (coldUsers === 'popular') groups.push([{ id: user }]);
    } else if (typeof groups.at(-1)?.[0] === 'number') (groups.at(-1) as number[]).push(user);
    else groups.push([user]);
  }
  const parts = groups.map((group) =>
    typeof group[0] === 'number' ? Int32Array.from(group as number[]) : (group as ColdUser[]),
  );
  return userTable(model, parts, options);
}

/** Items for every user of the model; then, if `cold` is given, popular items for those users. */
export function recommendForAllUsers(
  model: Model,
  options: ListOptions,
  cold?: Iterable<ColdUser>,
): ResultTable {
  return userTable(model, [allRows(model.users.ids.size), ...(cold ? [cold] : [])], options);
}

/** Users for these items, given by id or label, or for every item. */
export function recommendForItems(
  model: Model,
  names: readonly string[] | 'all',
  options: ListOptions & { readonly coldItems?: 'error' | 'skip' },
): ResultTable {
  const vectors = requireVectors(model, 'lists of users');
  const { users, items } = vectors;
  const found = names === 'all' ? [] : names.map((name) => findRow(items, 'item', name));
  const unknown = names === 'all' ? [] : names.filter((_, index) => found[index] < 0);
  if (unknown.length > 0 && options.coldItems !== 'skip') {
    checkWasTrainedOn(model, unknown);
    throw unknownError(items, 'item', unknown);
  }
  if (unknown.length > 0)
    options.onWarning?.(`The model has no item ${listSome(unknown)}, so there is no list.`);
  const rows =
    names === 'all' ? allRows(items.ids.size) : Int32Array.from(new Set(found)).filter((row) => row >= 0);
  const top = { ...options, allowed: allowedRows(users, 'user', options, options.onWarning) };
  const batches = vectors.topUsers(rows, checkListLength(options.n), top);
  return rankedTable(
    { model, names: ['item', 'user'], queries: items, results: users },
    warnOfEmptyLists(batches, options),
  );
}

function userTable(
  model: Model,
  parts: readonly (Int32Array | Iterable<ColdUser>)[],
  options: ListOptions,
): ResultTable {
  const k = checkListLength(options.n);
  const top = { ...options, allowed: allowedRows(model.items, 'item', options, options.onWarning) };
  async function* batches(): AsyncIterable<AnswerBatch> {
    for (const part of parts) {
      if (!(part instanceof Int32Array)) {
        yield* popularBatches(model, part, k, top);
        continue;
      }
      let done = 0;
      for await (const batch of model.top(part, k, top)) {
        yield batch;
        options.onProgress?.('ranking', (done += batch.queries.length), part.length);
      }
    }
  }
  const source = !model.sources && parts.every((part) => part instanceof Int32Array) ? undefined : model.kind;
  return rankedTable(
    { model, names: ['user', 'item'], queries: model.users, results: model.items, source },
    warnOfEmptyLists(batches(), options),
  );
}

/** An item's score is its popularity, as a share of the training users. */
function* popularBatches(
  model: Model,
  cold: Iterable<ColdUser>,
  wanted: number,
  { includeSeen, allowed }: TopOptions,
): Generator<AnswerBatch> {
  const { users, items, eligible } = model;
  const k = Math.min(wanted, items.ids.size);
  const open = eligible?.map((byte, item) => byte && (allowed?.[item] ?? 1)) ?? allowed;
  for (const coldUsers of inBatches(cold)) {
    const exclude = joinRows(
      coldUsers.map(({ seen = [] }) => Int32Array.from(includeSeen ? [] : seen).sort()),
    );
    const { rows, scores: counts } = topOfRanking(popularityRanking(model), { k, exclude, allowed: open });
    const scores = counts.map((count) => count / users.ids.size);
    yield { queries: allRows(coldUsers.length), coldUsers, source: 'popular', k, rows, scores };
  }
}

function* inBatches(users: Iterable<ColdUser>): Generator<ColdUser[]> {
  let batch: ColdUser[] = [];
  for (const user of users) {
    if (batch.push(user) < COLD_USERS_A_BATCH) continue;
    yield batch;
    batch = [];
  }
  if (batch.length > 0) yield batch;
}
