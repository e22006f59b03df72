import { distinctEntries, transpose, withOnes, withoutValues, type SparseRows } from '@halfstep/kernel';

/** Sparse vectors of length 1 and their inverted index, so that `vectors × index` holds their cosines. */
export interface CosineSpace {
  readonly vectors: Required<SparseRows>;
  readonly index: Required<SparseRows>;
}

export function cosineSpace({ offsets, columns, values }: Required<SparseRows>, width: number): CosineSpace {
  const scaled = new Float32Array(values.length);
  for (let row = 0; row + 1 < offsets.length; row++) {
    let squares = 0;
    for (let entry = offsets[row]; entry < offsets[row + 1]; entry++) squares += values[entry] ** 2;
    const norm = Math.sqrt(squares) || 1;
    for (let entry = offsets[row]; entry < offsets[row + 1]; entry++) scaled[entry] = values[entry] / norm;
  }
  const vectors = { offsets, columns, values: scaled };
  return { vectors, index: transpose(vectors, width) };
}

/** Items as the sets of their users: a cosine is |A ∩ B| / √(|A|·|B|). `history` has a row for each user. */
export function itemSpace(history: SparseRows, itemCount: number): CosineSpace {
  return cosineSpace(withOnes(usersByItem(history, itemCount)), history.offsets.length - 1);
}

/** Users as the sets of their items. */
export function userSpace(history: SparseRows, itemCount: number): CosineSpace {
  return cosineSpace(
    withOnes(transpose(usersByItem(history, itemCount), history.offsets.length - 1)),
    itemCount,
  );
}

/** A pair that the history repeats counts once. */
function usersByItem(history: SparseRows, itemCount: number): SparseRows {
  return distinctEntries(transpose(withoutValues(history), itemCount));
}
