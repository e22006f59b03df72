import { IdDictionary } from '@halfstep/interactions';
import { allRows, emptyRows, joinRows, selectRows, type SparseRows } from '@halfstep/kernel';
import { rankItems, topOfRanking, type Model, type TopOptions } from '@halfstep/model';
import { PagedRows } from '@halfstep/resources';
import { expect } from 'vitest';

export type Rating = [user: string, item: string, rating: number];

/**
 * A kind of model that the product does not have, so that serving is shown to need only the contract. Items
 * are scored by their row, plus a hundredth of the user's, so the last item ranks first.
 */
export function tableModel(ratings: Rating[], changes: Partial<Model> = {}): Model {
  const [users, items] = [0, 1].map((side) => IdDictionary.of(ratings.map((row) => String(row[side]))));
  const byUser = Array.from(allRows(users.size), (user) =>
    ratings
      .filter(([id]) => id === users.id(user))
      .map(([, item, rating]) => [items.indexOf(item), rating])
      .sort(([left], [right]) => left - right),
  );
  const history = {
    ...joinRows(byUser.map((row) => row.map(([item]) => item))),
    values: Float32Array.from(byUser.flat(), ([, rating]) => rating),
  };
  const ranking = rankItems(Float32Array.from(allRows(items.size)));
  async function* search(
    queries: Int32Array,
    seen: SparseRows,
    k: number,
    { includeSeen, allowed }: TopOptions = {},
  ) {
    yield {
      queries,
      k,
      ...topOfRanking(ranking, { k, allowed, exclude: includeSeen ? emptyRows(queries.length) : seen }),
    };
  }
  return {
    kind: 'table',
    users: { ids: users },
    items: { ids: items },
    history: PagedRows.of(history),
    params: { implicitPrefs: true, duplicates: 'sum', coldStartStrategy: 'nan' },
    meanRating: 1,
    top: (asked, k, options) => search(asked, selectRows(history, asked), k, options),
    topForHistory: (given, k, options) => search(allRows(1), given, k, options),
    score: (rows, columns) =>
      Float32Array.from(rows, (user, at) => (user < 0 || columns[at] < 0 ? NaN : columns[at] + user / 100)),
    stored: () => expect.unreachable('serving saves nothing'),
    ...changes,
  };
}
