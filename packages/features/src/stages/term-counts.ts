import { SparseBuilder, type ListColumn } from '../frame/columns.ts';

/** A row for each list, counting its terms by index. `minTF` below 1 is a share of the list's length. */
export function countByIndex(
  lists: ListColumn['values'],
  indexOf: (term: string) => number | undefined,
  { binary, minTF = 1 }: { readonly binary: boolean; readonly minTF?: number },
): SparseBuilder {
  const builder = new SparseBuilder(lists.length);
  for (const list of lists) {
    const terms = list ?? [];
    const least = minTF >= 1 ? minTF : minTF * terms.length;
    const indices = terms
      .map(indexOf)
      .filter((index) => index !== undefined)
      .sort((a, b) => a - b);
    for (let start = 0, end = 0; start < indices.length; start = end) {
      while (indices[end] === indices[start]) end++;
      if (end - start >= least) builder.add(indices[start], binary ? 1 : end - start);
    }
    builder.endRow();
  }
  return builder;
}
