import { joinRows, withOnes } from '@halfstep/kernel';
import type { Model } from '@halfstep/model';
import { PagedRows } from '@halfstep/resources';
import { all, encodeRows } from '../../interactions/test/encoded-rows.ts';

export type Row = [user: string, item: string, rating?: number];

export const parse = (text: string) =>
  text.split(' ').map((row): Row => [row[0], row[1], row.length > 2 ? Number(row.slice(2)) : 1]);

/** Scores an item by its row, so that the last in the dictionary ranks first. */
export function lastFirst(train: Row[]): Model {
  const { users, items, user, item } = encodeRows(train);
  const seen = Array.from({ length: users.size }, (): number[] => []);
  all(user).forEach((owner, row) => seen[owner].push(all(item)[row]));
  return {
    users: { ids: users },
    items: { ids: items },
    history: PagedRows.of(withOnes(joinRows(seen.map((own) => own.sort((a, b) => a - b))))),
    params: { implicitPrefs: true },
    score: (_, rows) => Float32Array.from(rows),
    async *top(asked, k, { includeSeen }) {
      for (let start = 0; start < asked.length; start += 2) {
        const queries = asked.subarray(start, start + 2);
        const rows = new Int32Array(queries.length * k).fill(-1);
        queries.forEach((query, index) => {
          for (let row = items.size - 1, place = 0; row >= 0 && place < k; row--) {
            if (includeSeen || !seen[query].includes(row)) rows[index * k + place++] = row;
          }
        });
        yield { queries, k, rows, scores: Float32Array.from(rows) };
      }
    },
  };
}
