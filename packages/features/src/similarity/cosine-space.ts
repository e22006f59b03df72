import type { SparseRows } from '@halfstep/kernel';
import { invert, weightedRows, type WeightedRows } from './weighted-rows.ts';

/** Sparse vectors of length 1 and their inverted index, so that `vectors × index` holds their cosines. */
export interface CosineSpace {
  readonly vectors: WeightedRows;
  readonly index: WeightedRows;
}

export function cosineSpace(rows: WeightedRows): CosineSpace {
  const { offsets, values } = rows;
  const scaled = new Float32Array(values.length);
  for (let row = 0; row + 1 < offsets.length; row++) {
    let squares = 0;
    for (let entry = offsets[row]; entry < offsets[row + 1]; entry++) squares += values[entry] ** 2;
    const norm = Math.sqrt(squares) || 1;
    for (let entry = offsets[row]; entry < offsets[row + 1]; entry++) scaled[entry] = values[entry] / norm;
  }
  const vectors = { ...rows, values: scaled };
  return { vectors, index: invert(vectors) };
}

/** Items as the sets of their users: a cosine is |A ∩ B| / √(|A|·|B|). `history` has a row for each user. */
export function itemSpace(history: SparseRows, itemCount: number): CosineSpace {
  return cosineSpace(usersByItem(history, itemCount));
}

/** Users as the sets of their items. */
export function userSpace(history: SparseRows, itemCount: number): CosineSpace {
  return cosineSpace(invert(usersByItem(history, itemCount)));
}

/** A pair that the history repeats counts once. */
function usersByItem(history: SparseRows, itemCount: number): WeightedRows {
  const { offsets, columns, width } = invert(weightedRows(history, itemCount));
  const distinct = new Int32Array(offsets.length);
  let size = 0;
  for (let item = 0; item < itemCount; item++) {
    for (let entry = offsets[item]; entry < offsets[item + 1]; entry++) {
      if (size === distinct[item] || columns[size - 1] !== columns[entry]) columns[size++] = columns[entry];
    }
    distinct[item + 1] = size;
  }
  return weightedRows({ offsets: distinct, columns }, width[0]);
}
