import { open } from 'node:fs/promises';
import { MB, memoryBudget, type PagedArray, type PagedMatrix } from '@halfstep/resources';
import type { Data, RecordBatch } from 'apache-arrow';
import type { PackedText } from './packed-text.ts';
import { Sealer, type FileSeal } from './sealed-file.ts';

type Arrow = typeof import('apache-arrow');

export type StoredColumn = PagedArray<Int32Array> | PagedArray<Float32Array> | PackedText | PagedMatrix;
export type StoredTable = Readonly<Record<string, StoredColumn>>;

type Reused = { values?: Int32Array | Float32Array };

const BATCH_BYTES = 16 * MB;

/** About the size of its file. */
export function bytesOfTable(table: StoredTable): number {
  const bytesOf = (column: StoredColumn): number =>
    'offsets' in column
      ? column.offsets.byteLength + column.bytes.length
      : ('width' in column ? column.values : column).byteLength;
  return Object.values(table).reduce((sum, column) => sum + bytesOf(column), 0);
}

/** Writes an Arrow IPC file a batch at a time, and flushes it to the disk. `onWritten` is told each batch's bytes. */
export async function writeArrowFile(
  path: string,
  table: StoredTable,
  onWritten: (bytes: number) => void,
): Promise<Required<FileSeal>> {
  const arrow = await import('apache-arrow');
  const pieces: Uint8Array[] = [];
  // Arrow's own writer would queue the whole file in memory.
  const writer = new (class extends arrow.RecordBatchFileWriter {
    protected override _write({ buffer, byteOffset, byteLength }: ArrayBufferView): this {
      if (byteLength > 0) pieces.push(new Uint8Array(buffer, byteOffset, byteLength));
      this._position += byteLength;
      return this;
    }
  })();
  const sealer = new Sealer();
  const file = await open(path, 'wx');
  const flush = async (): Promise<void> => {
    for (const piece of pieces.splice(0)) {
      const writing = file.writeFile(piece);
      sealer.add(piece);
      await writing;
      onWritten(piece.length);
    }
    memoryBudget.tidy();
  };
  try {
    for (const batch of toBatches(arrow, table)) {
      writer.write(batch);
      await flush();
    }
    writer.finish();
    await flush();
    await file.sync();
  } finally {
    await file.close();
  }
  return sealer.seal;
}

function* toBatches(arrow: Arrow, table: StoredTable): Generator<RecordBatch> {
  const columns = Object.entries(table);
  const rowCount = lengthOf(columns[0][1]);
  const rowBytes = columns.reduce((sum, [, column]) => sum + 4 * ('width' in column ? column.width : 1), 0);
  const batchRows = Math.ceil(BATCH_BYTES / rowBytes);
  // Each batch is written before the next is read, so a column needs only one buffer.
  const buffers = columns.map((): Reused => ({}));
  for (let start = 0; start === 0 || start < rowCount; start += batchRows) {
    const end = Math.min(start + batchRows, rowCount);
    yield new arrow.RecordBatch(
      Object.fromEntries(
        columns.map(([name, column], at) => [name, toData(arrow, column, start, end, buffers[at])]),
      ),
    );
  }
}

function lengthOf(column: StoredColumn): number {
  if ('offsets' in column) return column.size;
  return 'width' in column ? column.rowCount : column.length;
}

function toData(arrow: Arrow, column: StoredColumn, start: number, end: number, reused: Reused): Data {
  const { makeData } = arrow;
  const length = end - start;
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
  if ('width' in column) {
    const { width, values } = column;
    const type = new arrow.FixedSizeList(width, new arrow.Field('item', new arrow.Float32()));
    const child = toData(arrow, values, start * width, end * width, reused) as Data<
      InstanceType<Arrow['Float32']>
    >;
    return makeData({ type, length, child });
  }
  const data = (reused.values ??= new column.type(length)).subarray(0, length);
  (column as PagedArray<typeof data>).readInto(start, data);
  return data instanceof Int32Array
    ? makeData({ type: new arrow.Int32(), length, data })
    : makeData({ type: new arrow.Float32(), length, data });
}
