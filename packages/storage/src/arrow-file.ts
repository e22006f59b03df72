import { createReadStream } from 'node:fs';
import { open } from 'node:fs/promises';
import { crc32 } from 'node:zlib';
import type { Data, RecordBatch } from 'apache-arrow';
import type { PackedParts, PackedText } from './packed-text.ts';

type Arrow = typeof import('apache-arrow');

export type StoredColumn =
  Int32Array | Float32Array | PackedText | { readonly width: number; readonly values: Float32Array };

export type StoredTable = Readonly<Record<string, StoredColumn>>;

export interface FileSeal {
  readonly bytes: number;
  readonly crc32: number;
}

const BATCH_BYTES = 16 * 2 ** 20;

/** Writes an Arrow IPC file and flushes it to the disk. */
export async function writeArrowFile(path: string, table: StoredTable): Promise<FileSeal> {
  const arrow = await import('apache-arrow');
  const seal = { bytes: 0, crc32: 0 };
  const file = await open(path, 'wx');
  try {
    for await (const chunk of arrow.RecordBatchFileWriter.writeAll(toBatches(arrow, table))) {
      seal.bytes += chunk.length;
      seal.crc32 = crc32(chunk, seal.crc32);
      await file.writeFile(chunk);
    }
    await file.sync();
  } finally {
    await file.close();
  }
  return seal;
}

export async function sealOf(path: string): Promise<FileSeal> {
  const seal = { bytes: 0, crc32: 0 };
  for await (const chunk of createReadStream(path, { highWaterMark: 2 ** 20 }) as AsyncIterable<Buffer>) {
    seal.bytes += chunk.length;
    seal.crc32 = crc32(chunk, seal.crc32);
  }
  return seal;
}

/** Arrow's own view of the columns, sharing their memory. */
function toBatches(arrow: Arrow, table: StoredTable): RecordBatch[] {
  const columns = Object.entries(table);
  const rowCount = lengthOf(columns[0][1]);
  const rowBytes = columns.reduce((sum, [, column]) => sum + 4 * ('width' in column ? column.width : 1), 0);
  const batchRows = Math.ceil(BATCH_BYTES / rowBytes);
  return Array.from({ length: Math.max(Math.ceil(rowCount / batchRows), 1) }, (_, batch) => {
    const [start, end] = [batch * batchRows, Math.min((batch + 1) * batchRows, rowCount)];
    return new arrow.RecordBatch(
      Object.fromEntries(columns.map(([name, column]) => [name, toData(arrow, column, start, end)])),
    );
  });
}

function lengthOf(column: StoredColumn): number {
  if ('offsets' in column) return column.size;
  return 'width' in column ? column.values.length / column.width : column.length;
}

function toData(arrow: Arrow, column: StoredColumn, start: number, end: number): Data {
  const { makeData } = arrow;
  const length = end - start;
  if (column instanceof Int32Array)
    return makeData({ type: new arrow.Int32(), length, data: column.subarray(start, end) });
  if (column instanceof Float32Array)
    return makeData({ type: new arrow.Float32(), length, data: column.subarray(start, end) });
  if ('offsets' in column) {
    const { offsets, bytes } = column;
    const valueOffsets = offsets.subarray(start, end + 1).map((offset) => offset - offsets[start]);
    return makeData({
      type: new arrow.Utf8(),
      length,
      valueOffsets,
      data: bytes.subarray(offsets[start], offsets[end]),
    });
  }
  const { width, values } = column;
  const type = new arrow.FixedSizeList(width, new arrow.Field('item', new arrow.Float32()));
  return makeData({
    type,
    length,
    child: toData(arrow, values, start * width, end * width) as Data<InstanceType<Arrow['Float32']>>,
  });
}

/** The columns of a file that `writeArrowFile` wrote, each joined across its batches. */
export class ArrowFile {
  readonly rowCount: number;
  readonly #batches: readonly RecordBatch[];

  private constructor(batches: readonly RecordBatch[]) {
    this.#batches = batches;
    this.rowCount = batches.reduce((sum, batch) => sum + batch.numRows, 0);
  }

  static async read(path: string): Promise<ArrowFile> {
    const { RecordBatchReader } = await import('apache-arrow');
    const file = await open(path);
    try {
      const batches: RecordBatch[] = [];
      for await (const batch of await RecordBatchReader.from(file)) batches.push(batch);
      return new ArrowFile(batches);
    } finally {
      await file.close();
    }
  }

  has(name: string): boolean {
    return this.#batches.every((batch) => batch.getChild(name) !== null);
  }

  ints(name: string): Int32Array {
    return join(
      new Int32Array(this.rowCount),
      this.#pieces(name).map((data) => data.values.subarray(0, data.length)),
    );
  }

  floats(name: string): Float32Array {
    return join(
      new Float32Array(this.rowCount),
      this.#pieces(name).map((data) => data.values.subarray(0, data.length)),
    );
  }

  vectors(name: string, width: number): Float32Array {
    const pieces = this.#pieces(name).map((data) =>
      data.children[0].values.subarray(0, data.length * data.stride),
    );
    return join(new Float32Array(this.rowCount * width), pieces);
  }

  text(name: string): PackedParts {
    const offsets = new Int32Array(this.rowCount + 1);
    let row = 0;
    const pieces = this.#pieces(name).map(({ valueOffsets, values, length }): Uint8Array => {
      for (let at = 0; at < length; at++, row++)
        offsets[row + 1] = offsets[row] + valueOffsets[at + 1] - valueOffsets[at];
      return values.subarray(valueOffsets[0], valueOffsets[length]);
    });
    return [offsets, Buffer.concat(pieces)];
  }

  #pieces(name: string): Data[] {
    if (!this.has(name)) throw new RangeError(`the column "${name}" is missing`);
    return this.#batches
      .filter((batch) => batch.numRows > 0)
      .flatMap((batch) => batch.getChild(name)?.data ?? []);
  }
}

function join<T extends Int32Array | Float32Array>(whole: T, pieces: readonly T[]): T {
  const found = pieces.reduce((sum, piece) => sum + piece.length, 0);
  if (found !== whole.length)
    throw new RangeError(`a column has ${found} values where ${whole.length} were expected`);
  let at = 0;
  for (const piece of pieces) {
    whole.set(piece, at);
    at += piece.length;
  }
  return whole;
}
