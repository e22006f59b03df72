import type { Session } from '@halfstep/executor';
import { accumulate, allRows, type SparseRows } from '@halfstep/kernel';
import {
  championLists,
  findNeighbours,
  SparseNeighbours,
  textSpace,
  type TermCounts,
} from '@halfstep/search';

const LOOKALIKES = 10;

/** For each item whose `trainedRows` is −1, the trained rows of the items that are nearest to it by text. */
export async function findLookalikes(
  terms: TermCounts,
  trainedRows: Int32Array,
  session?: Session,
): Promise<Required<SparseRows>> {
  const queries = allRows(trainedRows.length).filter((item) => trainedRows[item] < 0);
  const [offsets, columns, weights] = [
    new Int32Array(trainedRows.length + 1),
    [] as number[],
    [] as number[],
  ];
  const allowed = Uint8Array.from(trainedRows, (row) => Number(row >= 0));
  const search = { queries, k: LOOKALIKES, allowed, approximate: true, session };
  const batches =
    queries.length > 0 ? findNeighbours(new SparseNeighbours(textSpace(terms), championLists), search) : [];
  for await (const { queries: some, k, rows, scores } of batches) {
    some.forEach((item, at) => {
      const found = rows.subarray(at * k, (at + 1) * k).filter((row) => row >= 0);
      const cosines = scores.subarray(at * k, at * k + found.length);
      const total = cosines.reduce((sum, cosine) => sum + cosine, 0);
      offsets[item + 1] = found.length;
      columns.push(...found.map((row) => trainedRows[row]));
      weights.push(...cosines.map((cosine) => cosine / total));
    });
  }
  return {
    offsets: accumulate(offsets),
    columns: Int32Array.from(columns),
    values: Float32Array.from(weights),
  };
}
