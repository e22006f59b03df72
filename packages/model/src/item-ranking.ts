import { allRows, emptyTop, entryOf, rowLengths, type SparseRows, type TopK } from '@halfstep/kernel';

/** One order of the items that is the same for every user. `scores` is by item row. */
export type ItemRanking = { readonly order: Int32Array; readonly scores: Float32Array };

/** As in every list, the larger row comes first among equals. */
export function rankItems(scores: Float32Array): ItemRanking {
  const order = allRows(scores.length).sort((left, right) => scores[right] - scores[left] || right - left);
  return { order, scores };
}

/** A list for each row of `exclude`, which names the items to leave out of it, ascending. */
export function topOfRanking(
  { order, scores }: ItemRanking,
  {
    k,
    exclude,
    allowed,
  }: { readonly k: number; readonly exclude: SparseRows; readonly allowed?: Uint8Array },
): TopK {
  const lengths = rowLengths(exclude.offsets);
  // The mask is the same for every list, so it is applied once, to as many items as any list can need.
  const needed = k + lengths.reduce((most, length) => Math.max(most, length), 0);
  const open: number[] = [];
  for (let place = 0; place < order.length && open.length < needed; place++)
    if (allowed?.[order[place]] !== 0) open.push(order[place]);

  const top = emptyTop(lengths.length, k);
  for (let list = 0; list < lengths.length; list++) {
    for (let place = 0, filled = 0; place < open.length && filled < k; place++) {
      if (entryOf(exclude, list, open[place]) >= 0) continue;
      top.rows[list * k + filled] = open[place];
      top.scores[list * k + filled++] = scores[open[place]];
    }
  }
  return top;
}
