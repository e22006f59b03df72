import { rowOf, type SparseRows } from '@halfstep/kernel';
import { textSpace, type TermCounts } from '@halfstep/search';

/** `width` holds one number: how many words there are. */
export type WordBlock = Required<SparseRows> & { readonly width: Int32Array };

export type MeaningBlock = { readonly vectors: Float32Array; readonly width: Int32Array };

/** Items' terms with weights that have length 1 in each column. */
export function matchBlock(terms: TermCounts): TermCounts {
  const { offsets, columns, termFields, keywordFields } = terms;
  const { values } = textSpace(terms).vectors;
  const squares = new Float64Array(keywordFields.length);
  for (let item = 0; item + 1 < offsets.length; item++) {
    squares.fill(0);
    for (let entry = offsets[item]; entry < offsets[item + 1]; entry++)
      squares[termFields[columns[entry]]] += values[entry] ** 2;
    for (let entry = offsets[item]; entry < offsets[item + 1]; entry++)
      values[entry] /= Math.sqrt(squares[termFields[columns[entry]]]);
  }
  return { ...terms, values };
}

/**
 * For each column, two values for each entry of the pool: its mean cosine to the user's recent items, which for
 * a category is the share of them that have it; and how lately one of them shared its terms, 0 if none did.
 */
export function columnMatches(items: TermCounts, recent: SparseRows, pool: SparseRows): Float32Array[][] {
  const { offsets, columns, values, termFields } = items;
  const matches = Array.from(items.keywordFields, () =>
    [0, 1].map(() => new Float32Array(pool.columns.length)),
  );
  const [means, latest] = [new Float32Array(items.width[0]), new Float32Array(items.width[0])];
  for (let user = 0; user + 1 < pool.offsets.length; user++) {
    const history = rowOf(recent, user);
    history.forEach((item, place) => {
      for (let entry = offsets[item]; entry < offsets[item + 1]; entry++) {
        means[columns[entry]] += values[entry] / history.length;
        latest[columns[entry]] ||= 1 / Math.log2(2 + place);
      }
    });
    for (let pair = pool.offsets[user]; pair < pool.offsets[user + 1]; pair++) {
      const item = pool.columns[pair];
      for (let entry = offsets[item]; entry < offsets[item + 1]; entry++) {
        const term = columns[entry];
        if (latest[term] === 0) continue;
        const match = matches[termFields[term]];
        match[0][pair] += values[entry] * means[term];
        match[1][pair] += values[entry] ** 2 * latest[term];
      }
    }
    for (const item of history) {
      for (let entry = offsets[item]; entry < offsets[item + 1]; entry++)
        means[columns[entry]] = latest[columns[entry]] = 0;
    }
  }
  return matches;
}

/** The cosine of each entry of the pool with its user's row of `words`. */
export function wordMatches(words: WordBlock, userRows: Int32Array, pool: SparseRows): Float32Array {
  const { offsets, columns, values } = words;
  const matches = new Float32Array(pool.columns.length);
  const own = new Float32Array(words.width[0]);
  userRows.forEach((row, user) => {
    for (let entry = offsets[row]; entry < offsets[row + 1]; entry++) own[columns[entry]] = values[entry];
    for (let pair = pool.offsets[user]; pair < pool.offsets[user + 1]; pair++) {
      const item = pool.columns[pair];
      for (let entry = offsets[item]; entry < offsets[item + 1]; entry++)
        matches[pair] += values[entry] * own[columns[entry]];
    }
    for (const term of rowOf(words, row)) own[term] = 0;
  });
  return matches;
}

/** The mean cosine of each entry of the pool with its user's `rows` of `meanings`. */
export function meaningMatches(meanings: MeaningBlock, rows: SparseRows, pool: SparseRows): Float32Array {
  const [{ vectors }, width] = [meanings, meanings.width[0]];
  const matches = new Float32Array(pool.columns.length);
  for (let user = 0; user + 1 < pool.offsets.length; user++) {
    const [mean, own] = [new Float64Array(width), rowOf(rows, user)];
    for (const row of own)
      for (let at = 0; at < width; at++) mean[at] += vectors[row * width + at] / own.length;
    for (let pair = pool.offsets[user]; pair < pool.offsets[user + 1]; pair++) {
      let sum = 0;
      for (let at = 0; at < width; at++) sum += mean[at] * vectors[pool.columns[pair] * width + at];
      matches[pair] = sum;
    }
  }
  return matches;
}
