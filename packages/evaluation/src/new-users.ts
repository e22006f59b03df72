import { chunksOf, filterInteractions, IdDictionary, type EncodedInteractions } from '@halfstep/interactions';
import { allRows, avalanche, joinRows, loadKernel, type SparseRows } from '@halfstep/kernel';
import { countPopularity, withKnownItems, type Model } from '@halfstep/model';
import { PagedRows } from '@halfstep/resources';
import { hashOfId } from './intervals/estimate.ts';

/** Each takes a search of its own, so a larger number of new users is sampled. */
const MOST_NEW_USERS = 1000;
const MOST_GIVEN_ITEMS = 10;

interface Row {
  /** Its place among the rows of all the new users. */
  readonly place: number;
  /** The model's row, or −1. */
  readonly item: number;
  readonly rating: number;
  readonly time: number;
  /** Orders rows of equal time at random, whatever their order in the source. */
  readonly draw: number;
}

/**
 * The test users whom `model` does not know, as it would serve them once they had begun: a model whose users they
 * are, by fold-in on the first half of their items, and the rows that came after those. The caller releases the rows.
 */
export async function foldInNewUsers(
  model: Model,
  rows: EncodedInteractions,
): Promise<{ model: Model; rows: EncodedInteractions } | undefined> {
  const isCold = rows.users.indicesIn(model.users.ids).map((row) => Number(row < 0));
  if (!model.topForHistory || !isCold.includes(1)) return undefined;
  const itemRows = rows.items.indicesIn(model.items.ids);
  const usable = new Int32Array(rows.users.size);
  for (const { user, item } of chunksOf(rows))
    user.forEach((owner, row) => (usable[owner] += Number(isCold[owner] === 1 && itemRows[item[row]] >= 0)));
  const eligible = allRows(usable.length).filter((user) => usable[user] >= 2);
  const hashes = Uint32Array.from(eligible, (user) => hashOfId(rows.users, user));
  const highestHash = hashes.toSorted().at(MOST_NEW_USERS - 1) ?? Infinity;
  const byUser = new Map<number, Row[]>();
  eligible.forEach((user, at) => hashes[at] <= highestHash && byUser.set(user, []));
  if (byUser.size === 0) return undefined;

  const theirs = await filterInteractions(rows, ({ user }, row) => byUser.has(user[row]));
  let place = 0;
  for (const { user, item, rating, time } of chunksOf(theirs)) {
    user.forEach((owner, row) => {
      const draw = avalanche(hashOfId(rows.users, owner) ^ hashOfId(rows.items, item[row]));
      const event = { item: itemRows[item[row]], rating: rating[row], time: time?.[row] ?? 0, draw };
      byUser.get(owner)?.push({ place: place++, ...event });
    });
  }
  const isLater = new Uint8Array(place);
  const given = [...byUser.values()].map((own) => {
    const { first, later } = divide(own);
    for (const row of later) isLater[row.place] = 1;
    return first;
  });
  place = 0;
  const later = await filterInteractions(theirs, () => isLater[place++] === 1).finally(theirs.release);
  const users = IdDictionary.of(Array.from(byUser.keys(), (user) => rows.users.id(user)));
  const history = {
    ...joinRows(given.map((own) => own.map(({ item }) => item))),
    values: Float32Array.from(given.flat(), ({ rating }) => rating),
  };
  return { model: foldedIn(model, users, history), rows: later };
}

/** `first` has the earliest row of each given item, by item. A user who took one item alone has no later rows. */
function divide(rows: Row[]): { first: Row[]; later: Row[] } {
  rows.sort(
    (left, right) =>
      Math.sign(left.time - right.time) || left.draw - right.draw || left.rating - right.rating,
  );
  const known = new Set(rows.map(({ item }) => item).filter((item) => item >= 0));
  const wanted = Math.min(Math.floor(known.size / 2), MOST_GIVEN_ITEMS);
  const first = new Map<number, Row>();
  let end = 0;
  for (; first.size < wanted; end++)
    if (rows[end].item >= 0 && !first.has(rows[end].item)) first.set(rows[end].item, rows[end]);
  return {
    first: [...first.values()].sort((left, right) => left.item - right.item),
    later: wanted === 0 ? [] : rows.slice(end),
  };
}

function foldedIn(model: Model, users: IdDictionary, given: Required<SparseRows>): Model {
  const { kind, items, params, meanRating, eligible, quotas, vectors } = model;
  const history = PagedRows.of(given);
  return {
    ...{ kind, items, params, meanRating, eligible, quotas, history },
    users: { ids: users },
    popularity: countPopularity(model),
    stored: () => model.stored(),
    async *top(rows, k, { includeSeen } = {}) {
      for (const user of rows)
        yield* model.topForHistory?.(history.slice(user, user + 1), k, { includeSeen }) ?? [];
    },
    score(userRows, itemRows) {
      if (!vectors) return new Float32Array(userRows.length).fill(NaN);
      const vectorRows = items.ids.indicesIn(vectors.items.ids);
      const factors = vectors.foldIn(withKnownItems(given, vectorRows));
      const located = vectors.items.factors.locate(itemRows.map((item) => vectorRows[item] ?? -1));
      return loadKernel().dots(factors, userRows, located.values, located.rows, vectors.width);
    },
  };
}
