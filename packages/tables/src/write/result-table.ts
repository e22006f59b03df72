import type { PackedText } from '@halfstep/storage';

export interface ResultColumn {
  readonly name: string;
  /**
   * `int` and `float` have 32 bits and no nulls, and `vector` is a list of finite floats. `json` is text that JSON
   * output takes as it is.
   */
  readonly type: 'text' | 'int' | 'float' | 'vector' | 'long' | 'double' | 'boolean' | 'json';
}

/**
 * A column's values: a typed array for `int` and `float`, a plain array for any other type (of bigints for
 * `long`), or for text also indices into a dictionary. Vectors lie end to end.
 */
export type ResultValues =
  | Int32Array
  | Float32Array
  | readonly (string | number | bigint | boolean | null)[]
  | { readonly dictionary: PackedText; readonly rows: Int32Array }
  | { readonly vectors: Float32Array; readonly width: number };

/** The first `length` entries of each column. Its arrays may be reused once the next batch is asked for. */
export interface ResultBatch {
  readonly length: number;
  readonly values: readonly ResultValues[];
}

export interface ResultShape {
  readonly columns: readonly ResultColumn[];
  /** The columns that identify a row, such as user and rank, or none. Rows arrive grouped by the first. */
  readonly key: readonly string[];
}

export interface ResultTable extends ResultShape {
  readonly batches: AsyncIterable<ResultBatch>;
}

const MAX_SLICE_ROWS = 8192;

/** The same rows in batches that are neither empty nor large, so that encoding one takes little memory. */
export async function* slices(batches: AsyncIterable<ResultBatch>): AsyncIterable<ResultBatch> {
  for await (const { length, values } of batches) {
    for (let from = 0; from < length; from += MAX_SLICE_ROWS) {
      const to = Math.min(from + MAX_SLICE_ROWS, length);
      yield { length: to - from, values: values.map((column) => sliceValues(column, from, to)) };
    }
  }
}

function sliceValues(values: ResultValues, from: number, to: number): ResultValues {
  if ('dictionary' in values) return { dictionary: values.dictionary, rows: values.rows.subarray(from, to) };
  if ('vectors' in values)
    return { ...values, vectors: values.vectors.subarray(from * values.width, to * values.width) };
  return 'subarray' in values ? values.subarray(from, to) : values.slice(from, to);
}

export function vectorAt(
  { vectors, width }: Extract<ResultValues, { width: number }>,
  row: number,
): Float32Array {
  return vectors.subarray(row * width, (row + 1) * width);
}
