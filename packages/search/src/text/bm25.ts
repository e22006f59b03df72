import { transpose, type SparseRows } from '@halfstep/kernel';
import type { TermCounts } from './corpus.ts';

/** The embedded index, as one `Block`: each item's terms, and for each term its items with their BM25 scores. */
export type TextIndex = TermCounts & {
  readonly postingOffsets: Int32Array;
  readonly postingItems: Int32Array;
  readonly postingScores: Float32Array;
};

const K1 = 1.2;
const B = 0.75;

/**
 * A term scores idf · f / (f + k1 · (1 − b + b · length / mean length)) in an item that has it f times, with
 * idf = ln(1 + (n − df + ½) / (df + ½)) over the n items that have its field. For a keyword, f and length are 1.
 */
export function buildTextIndex(counts: TermCounts): TextIndex {
  const { offsets, columns, values, termFields, keywordFields } = counts;
  const itemCount = offsets.length - 1;
  const frequencies = new Int32Array(termFields.length);
  const [holders, totals, lengths] = [0, 1, 2].map(() => new Float64Array(keywordFields.length));
  const measure = (item: number): void => {
    lengths.fill(0);
    for (let entry = offsets[item]; entry < offsets[item + 1]; entry++) {
      const field = termFields[columns[entry]];
      lengths[field] += keywordFields[field] ? 1 : values[entry];
    }
  };
  for (const term of columns) frequencies[term]++;
  for (let item = 0; item < itemCount; item++) {
    measure(item);
    for (let field = 0; field < lengths.length; field++) {
      totals[field] += lengths[field];
      holders[field] += Math.sign(lengths[field]);
    }
  }
  const scores = new Float32Array(columns.length);
  for (let item = 0; item < itemCount; item++) {
    measure(item);
    for (let entry = offsets[item]; entry < offsets[item + 1]; entry++) {
      const field = termFields[columns[entry]];
      const frequency = frequencies[columns[entry]];
      const idf = Math.log(1 + (holders[field] - frequency + 0.5) / (frequency + 0.5));
      const count = keywordFields[field] ? 1 : values[entry];
      const length = keywordFields[field] ? 1 : storedLength(lengths[field]);
      scores[entry] = (idf * count) / (count + K1 * (1 - B + (B * length * holders[field]) / totals[field]));
    }
  }
  const postings = transpose({ offsets, columns, values: scores }, termFields.length);
  return {
    ...counts,
    postingOffsets: postings.offsets,
    postingItems: postings.columns,
    postingScores: postings.values,
  };
}

export function postingsOf(index: TextIndex): Required<SparseRows> {
  return { offsets: index.postingOffsets, columns: index.postingItems, values: index.postingScores };
}

/** Lucene holds a length in one byte, which keeps the top four bits of what exceeds 24. */
export function storedLength(length: number): number {
  if (length < 24) return length;
  const dropped = Math.max(28 - Math.clz32(length - 24), 0);
  return 24 + (((length - 24) >> dropped) << dropped);
}
