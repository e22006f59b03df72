import { cosineSpace, type CosineSpace } from '../similarity/cosine-space.ts';
import type { TermCounts } from './corpus.ts';

/** The rarity of a term that `frequency` of `itemCount` items have, as Lucene's classic scoring has it. */
export function classicIdf(frequency: number, itemCount: number): number {
  return 1 + Math.log((itemCount + 1) / (frequency + 1));
}

/** Items as TF-IDF vectors, in which a term weighs (1 + ln count) × `classicIdf`. */
export function textSpace({ offsets, columns, values, width }: TermCounts): CosineSpace {
  const frequencies = new Float64Array(width[0]);
  for (const term of columns) frequencies[term]++;
  const idf = frequencies.map((frequency) => classicIdf(frequency, offsets.length - 1));
  const weights = values.map((count, entry) => (1 + Math.log(count)) * idf[columns[entry]]);
  return cosineSpace({ offsets, columns, values: weights }, width[0]);
}
