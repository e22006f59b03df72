import type { SparseRows, TopK } from '@halfstep/kernel';
import { offsetsOf, selectSparseRows } from '@halfstep/search';

/** A sparse matrix by rows, with offsets from 0. It is a `Block`, so a task can read it. */
export type WeightedRows = {
  readonly offsets: Int32Array;
  readonly columns: Int32Array;
  readonly values: Float32Array;
  /** One number: how many columns there are. */
  readonly width: Int32Array;
};

/** Without `values`, every entry is 1. */
export function weightedRows(rows: SparseRows, width: number, values?: Float32Array): WeightedRows {
  const [start, end] = [rows.offsets[0], rows.offsets[rows.offsets.length - 1]];
  return {
    offsets: start === 0 ? rows.offsets : rows.offsets.map((offset) => offset - start),
    columns: rows.columns.subarray(start, end),
    values: values?.subarray(start, end) ?? new Float32Array(end - start).fill(1),
    width: Int32Array.of(width),
  };
}

/** The transpose, whose rows come out ascending: an inverted index of `rows`. */
export function invert({ offsets, columns, values, width }: WeightedRows): WeightedRows {
  const inverted = {
    offsets: offsetsOf(columns, width[0]),
    columns: new Int32Array(columns.length),
    values: new Float32Array(columns.length),
    width: Int32Array.of(offsets.length - 1),
  };
  const next = inverted.offsets.slice();
  for (let row = 0; row + 1 < offsets.length; row++) {
    for (let entry = offsets[row]; entry < offsets[row + 1]; entry++) {
      const place = next[columns[entry]]++;
      inverted.columns[place] = row;
      inverted.values[place] = values[entry];
    }
  }
  return inverted;
}

export function selectRows(matrix: WeightedRows, rows: Int32Array): WeightedRows {
  const chosen = selectSparseRows(matrix, rows);
  const values = new Float32Array(chosen.columns.length);
  rows.forEach((row, place) =>
    values.set(matrix.values.subarray(matrix.offsets[row], matrix.offsets[row + 1]), chosen.offsets[place]),
  );
  return { ...chosen, values, width: matrix.width };
}

/** One entry for each of `rows`, naming it: as exclusions, these keep a row from being its own neighbour. */
export function ownRows(rows: Int32Array): SparseRows {
  return { offsets: Int32Array.from({ length: rows.length + 1 }, (_, place) => place), columns: rows };
}

/** The result of one search, `k` places a query, as the queries of the next. */
export function topAsRows({ rows, scores }: TopK, k: number, width: number): WeightedRows {
  const offsets = new Int32Array(rows.length / k + 1);
  const [columns, values] = [new Int32Array(rows.length), new Float32Array(rows.length)];
  let size = 0;
  for (let query = 0; query + 1 < offsets.length; query++) {
    for (let place = query * k; place < (query + 1) * k && rows[place] >= 0; place++) {
      columns[size] = rows[place];
      values[size++] = scores[place];
    }
    offsets[query + 1] = size;
  }
  return weightedRows({ offsets, columns }, width, values);
}
