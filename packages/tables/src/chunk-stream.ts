import { HalfstepError } from '@halfstep/errors';
import { memoryBudget } from '@halfstep/resources';
import type { Workspace } from './workspace.ts';

interface NumberArrayType<Numbers> {
  readonly BYTES_PER_ELEMENT: number;
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): Numbers;
}

/** Up to 2,048 rows of a result with no nulls. Its arrays are valid only until the visitor returns. */
export interface Chunk {
  readonly rowCount: number;
  /** `type` must match the column's SQL type. */
  numbers<Numbers>(column: number, type: NumberArrayType<Numbers>): Numbers;
  /** A 64-bit column as two 32-bit words a row. */
  words(column: number): Int32Array;
  /** Adds a VARCHAR column's UTF-8 to `add`, row by row. */
  texts(column: number, add: (bytes: Uint8Array, start: number, length: number) => void): void;
  strings(column: number): string[];
  /** Reads a VARCHAR column of plainly written integers from 0 to 2³¹ − 1. False if it holds anything else. */
  integers(column: number, into: Int32Array, start: number): boolean;
}

/** DuckDB's string is 16 bytes: a length, then up to 12 bytes in place, or else a prefix and a pointer. */
const STRING_BYTES = 16;
const MAX_INLINE_BYTES = 12;
const ZERO = 0x30;
/** A chunk's memory lies outside V8's heap, and is freed only when the chunk is collected. */
const TIDY_EVERY_CHUNKS = 16;

/** Streams a query's result without making a JavaScript value of each cell. `visit` returns false to stop. */
export async function streamChunks(
  workspace: Workspace,
  sql: string,
  visit: (chunk: Chunk) => boolean,
): Promise<void> {
  const { default: duckdb } = await import('@duckdb/node-bindings');
  await workspace.connect(async (connection) => {
    const result = await connection.stream(sql);
    let next = result.fetchChunk();
    let chunkCount = 0;
    try {
      for (let fetched = await next; fetched && fetched.rowCount > 0; fetched = await next) {
        // DuckDB makes the next chunk while this one is used.
        next = result.fetchChunk();
        const fetchedChunk = fetched;
        const { chunk, rowCount } = fetched;
        const bytes = (column: number, width: number): Uint8Array =>
          duckdb.vector_get_data(duckdb.data_chunk_get_vector(chunk, column), rowCount * width);
        const view = <Numbers>(data: Uint8Array, type: NumberArrayType<Numbers>): Numbers =>
          new type(data.buffer, data.byteOffset, data.length / type.BYTES_PER_ELEMENT);
        const goOn = visit({
          rowCount,
          numbers: (column, type) => view(bytes(column, type.BYTES_PER_ELEMENT), type),
          words: (column) => view(bytes(column, 8), Int32Array),
          strings: (column) => fetchedChunk.getColumnValues(column) as string[],
          integers: (column, into, start) => parseIntegers(bytes(column, STRING_BYTES), into, start),
          texts(column, add) {
            const data = bytes(column, STRING_BYTES);
            const words = view(data, Int32Array);
            for (let at = 0; at < data.length; at += STRING_BYTES) {
              const length = words[at / 4];
              if (length <= MAX_INLINE_BYTES) add(data, at + 4, length);
              else
                add(
                  duckdb.get_data_from_pointer(data.buffer as ArrayBuffer, data.byteOffset + at + 8, length),
                  0,
                  length,
                );
            }
          },
        });
        if (!goOn) return;
        if (++chunkCount % TIDY_EVERY_CHUNKS === 0) memoryBudget.tidy();
      }
      // A query that fails midway just ends, and the bindings do not pass its message on.
      if (result.returnType === duckdb.ResultType.INVALID)
        throw new HalfstepError(
          'QUERY_FAILED',
          `Reading the prepared rows broke off. Check that memory and ${workspace.scratchFolder} have room, and run the job again.`,
        );
    } finally {
      await next;
    }
  }, 'scan');
}

function parseIntegers(strings: Uint8Array, into: Int32Array, start: number): boolean {
  const lengths = new Int32Array(strings.buffer, strings.byteOffset, strings.length / 4);
  for (let at = 0, row = start; at < strings.length; at += STRING_BYTES, row++) {
    const length = lengths[at >> 2];
    if (length === 0 || length > 10 || (length > 1 && strings[at + 4] === ZERO)) return false;
    let value = 0;
    for (let next = at + 4; next < at + 4 + length; next++) {
      const digit = strings[next] - ZERO;
      if (digit < 0 || digit > 9) return false;
      value = value * 10 + digit;
    }
    if (value > 0x7fffffff) return false;
    into[row] = value;
  }
  return true;
}
