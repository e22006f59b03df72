import { PagedArray } from '@halfstep/resources';
import { IdDictionary } from '../src/ids/id-dictionary.ts';
import type { EncodedInteractions } from '../src/interactions.ts';

export const all = (paged) => paged.read(0, paged.length);

export function paged({ users, items, user, item, rating, time }): EncodedInteractions {
  const columns = { user: PagedArray.of(user), item: PagedArray.of(item), rating: PagedArray.of(rating) };
  return { users, items, ...columns, time: time && PagedArray.of(time), release() {} };
}

export function encodeRows(rows: [user: string, item: string, rating?: number, time?: number][]) {
  const [users, items] = [0, 1].map((side) => IdDictionary.of(rows.map((row) => String(row[side]))));
  return paged({
    ...{ users, items },
    user: Int32Array.from(rows, (row) => users.indexOf(row[0])),
    item: Int32Array.from(rows, (row) => items.indexOf(row[1])),
    rating: Float32Array.from(rows, (row) => row[2] ?? 1),
    time: rows[0]?.[3] === undefined ? undefined : Float64Array.from(rows, (row) => row[3]),
  });
}
