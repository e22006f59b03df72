import type { Block, Column } from '@halfstep/executor';
import {
  type Data,
  type DataType,
  Field,
  FixedSizeList,
  Float32,
  Float64,
  Int32,
  List,
  makeData,
  RecordBatch,
  RecordBatchReader,
  RecordBatchStreamWriter,
  Uint8,
} from 'apache-arrow';

/** The length of the marker that ends an Arrow IPC stream. */
export const IPC_END_BYTES = 8;

/** Keeps the stream as views of the columns, where Arrow's own writer would join them in a copy. */
class PieceWriter extends RecordBatchStreamWriter {
  readonly pieces: Uint8Array[] = [];

  protected override _write(piece: ArrayBufferView): this {
    this.pieces.push(bytesOf(piece));
    this._position += piece.byteLength;
    return this;
  }
}

export function bytesOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}

/** An Arrow IPC stream of one row, with a list for each column, since their lengths differ. */
export function encodeBlock(block: Block): Uint8Array[] {
  const lists = Object.entries(block).map(([name, column]) => {
    const child = toData(column);
    const type = new List(new Field('item', child.type));
    return [name, makeData({ type, length: 1, valueOffsets: Int32Array.of(0, column.length), child })];
  });
  return lists.length === 0 ? [] : toStream(Object.fromEntries(lists));
}

/** The columns are views of `bytes`, which must start at a multiple of 8. */
export function decodeBlock(bytes: Uint8Array): Block {
  if (bytes.length === 0) return {};
  const [{ schema, data }] = RecordBatchReader.from(bytes).readAll();
  const columns = data.children.map(({ children: [child] }, index) => [
    schema.fields[index].name,
    (child.values as Column).subarray(0, child.length),
  ]);
  return Object.fromEntries(columns);
}

/** What comes before the values in a stream of rows, by its shape. Arrow takes longer to make one than to send it. */
const rowHeads = new Map<string, Uint8Array>();
const MAX_ROW_HEADS = 16_384;
/** Up to four bytes of padding, and the end marker. */
const ROWS_END = Uint8Array.of(0, 0, 0, 0, 255, 255, 255, 255, 0, 0, 0, 0);

/** An Arrow IPC stream of fixed-size lists. It ends with the values, padded to 8 bytes, and the end marker. */
export function encodeRows(values: Float32Array, width: number): Uint8Array[] {
  const end = ROWS_END.subarray(values.length % 2 === 0 ? 4 : 0);
  const shape = `${values.length} ${width}`;
  let head = rowHeads.get(shape);
  if (!head) {
    const type = new FixedSizeList(width, new Field('item', new Float32()));
    const child = toData(values) as Data<Float32>;
    const pieces = toStream({ features: makeData({ type, length: values.length / width, child }) });
    const bytes = pieces.reduce((sum, { length }) => sum + length, 0);
    if (rowHeads.size >= MAX_ROW_HEADS) rowHeads.clear();
    rowHeads.set(
      shape,
      (head = new Uint8Array(Buffer.concat(pieces, bytes - values.byteLength - end.length))),
    );
  }
  return [head, bytesOf(values), end];
}

function toStream(columns: Record<string, Data>): Uint8Array[] {
  const writer = new PieceWriter();
  writer.write(new RecordBatch(columns));
  writer.close();
  return writer.pieces;
}

function toData(column: Column): Data<DataType> {
  const { length } = column;
  if (column instanceof Float32Array) return makeData({ type: new Float32(), length, data: column });
  if (column instanceof Float64Array) return makeData({ type: new Float64(), length, data: column });
  if (column instanceof Int32Array) return makeData({ type: new Int32(), length, data: column });
  return makeData({ type: new Uint8(), length, data: column });
}
