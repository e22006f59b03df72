export function rowsOf(lists: number[][]) {
  const offsets = new Int32Array(lists.length + 1);
  lists.forEach((list, row) => (offsets[row + 1] = offsets[row] + list.length));
  return { offsets, columns: Int32Array.from(lists.flat()) };
}

export function listOf(top: { rows: Int32Array; scores: Float32Array }, k: number, query = 0) {
  const places = Array.from({ length: k }, (_, place) => query * k + place);
  return places.filter((place) => top.rows[place] >= 0).map((place) => [top.rows[place], top.scores[place]]);
}
