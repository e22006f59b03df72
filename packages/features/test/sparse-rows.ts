import { weightedRows } from '../src/index.ts';

export function rowsOf(lists: number[][]) {
  const offsets = new Int32Array(lists.length + 1);
  lists.forEach((list, row) => (offsets[row + 1] = offsets[row] + list.length));
  return { offsets, columns: Int32Array.from(lists.flat()) };
}

export function sparseOf(dense: number[][], width: number) {
  const lists = dense.map((row) => [...row.keys()].filter((column) => row[column] !== 0));
  return weightedRows(rowsOf(lists), width, Float32Array.from(dense.flat().filter((value) => value !== 0)));
}

/** One query's filled places, as [row, score]. */
export function listOf(top: { rows: Int32Array; scores: Float32Array }, k: number, query = 0) {
  const places = Array.from({ length: k }, (_, place) => query * k + place);
  return places.filter((place) => top.rows[place] >= 0).map((place) => [top.rows[place], top.scores[place]]);
}
