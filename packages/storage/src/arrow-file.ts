import {
  memoryBudget,
  paddedBytes,
  PagedArray,
  PagedMatrix,
  type ArrayType,
  type Page,
} from '@halfstep/resources';
import type { Field } from 'apache-arrow';
import type { PackedParts } from './packed-text.ts';
import type { SealedFile } from './sealed-file.ts';

/** Where one buffer of a batch lies in the file. */
interface Region {
  readonly position: number;
  readonly bytes: number;
}

interface Batch {
  readonly rowCount: number;
  /** By column, its buffers, less those that mark nulls. */
  readonly columns: ReadonlyMap<string, readonly Region[]>;
}

/** An Arrow file starts and ends with "ARROW1". The start is padded, and the footer's length precedes the end. */
const [HEAD_BYTES, TAIL_BYTES] = [8, 10];
/** Before a message stand a marker and its length. */
const PREFIX_BYTES = 8;

/** The columns of a file that `writeArrowFile` wrote. Numbers stay in the file until they are read. */
export class ArrowFile {
  readonly rowCount: number;
  readonly #file: SealedFile;
  readonly #batches: readonly Batch[];

  private constructor(file: SealedFile, batches: readonly Batch[]) {
    this.#file = file;
    this.#batches = batches;
    this.rowCount = batches.reduce((sum, batch) => sum + batch.rowCount, 0);
  }

  /** Arrow's readers would load every batch, so only its footer and the batches' headers are given to Arrow. */
  static async open(file: SealedFile): Promise<ArrowFile> {
    const { Message, RecordBatchFileReader, Type } = await import('apache-arrow');
    const bytesAt = (position: number, count: number): Buffer => {
      const bytes = Buffer.alloc(count);
      file.read(position, bytes);
      return bytes;
    };
    const endBytes = bytesAt(file.bytes - TAIL_BYTES, 4).readInt32LE() + TAIL_BYTES;
    const ends = Buffer.concat([bytesAt(0, HEAD_BYTES), bytesAt(file.bytes - endBytes, endBytes)]);
    const { footer } = RecordBatchFileReader.from(ends).open() as InstanceType<typeof RecordBatchFileReader>;
    if (!footer) throw new RangeError('it is not an Arrow file');
    // Each array has a buffer that marks nulls. Text then has offsets and bytes, and a list has its child's two.
    const dataBuffers = ({ typeId }: Field): number[] =>
      typeId === Type.Utf8 ? [1, 2] : typeId === Type.FixedSizeList ? [2] : [1];
    const batches = Array.from(footer.recordBatches(), ({ offset, metaDataLength }): Batch => {
      const message = Message.decode(bytesAt(offset + PREFIX_BYTES, metaDataLength - PREFIX_BYTES));
      if (!message.isRecordBatch()) throw new RangeError('a batch has no header');
      const { length, buffers } = message.header();
      const regions = buffers.map((buffer) => ({
        position: offset + metaDataLength + buffer.offset,
        bytes: buffer.length,
      }));
      const columns = footer.schema.fields.map((field): [string, Region[]] => {
        const wanted = dataBuffers(field);
        const own = regions.splice(0, Math.max(...wanted) + 1);
        return [field.name, wanted.map((index) => own[index])];
      });
      return { rowCount: length, columns: new Map(columns) };
    });
    return new ArrowFile(file, batches);
  }

  has(name: string): boolean {
    return this.#batches.every(({ columns }) => columns.has(name));
  }

  ints(name: string): PagedArray<Int32Array> {
    return this.#numbers(name, Int32Array, 1);
  }

  floats(name: string): PagedArray<Float32Array> {
    return this.#numbers(name, Float32Array, 1);
  }

  vectors(name: string, width: number): PagedMatrix {
    return new PagedMatrix(this.#numbers(name, Float32Array, width), width);
  }

  text(name: string): PackedParts {
    const parts = this.#partsOf(name);
    const offsets = new Int32Array(this.rowCount + 1);
    const most = parts.reduce((sum, { regions }) => sum + regions[1].bytes, 0);
    memoryBudget.require(offsets.byteLength + most, `The column "${name}" of the model`);
    const bytes = new Uint8Array(most);
    let row = 0;
    for (const { rowCount, regions } of parts) {
      const [own, start] = [new Int32Array(rowCount + 1), offsets[row]];
      this.#file.read(regions[0].position, own);
      for (let at = 1; at <= rowCount; at++) offsets[++row] = start + own[at] - own[0];
      this.#file.read(regions[1].position + own[0], bytes.subarray(start, offsets[row]));
    }
    return [offsets, bytes.subarray(0, offsets[row])];
  }

  #numbers<T extends Int32Array | Float32Array>(
    name: string,
    type: ArrayType<T>,
    width: number,
  ): PagedArray<T> {
    const pages = this.#partsOf(name).map(({ rowCount, regions: [{ position, bytes }] }): Page<T> => {
      const length = rowCount * width;
      if (bytes !== paddedBytes(4 * length))
        throw new RangeError(`a column has ${bytes / 4} values where ${length} were expected`);
      return { length, read: (start, into) => this.#file.read(position + 4 * start, into) };
    });
    return new PagedArray(type, pages);
  }

  #partsOf(name: string): { rowCount: number; regions: readonly Region[] }[] {
    if (!this.has(name)) throw new RangeError(`the column "${name}" is missing`);
    return this.#batches
      .filter(({ rowCount }) => rowCount > 0)
      .map(({ rowCount, columns }) => ({ rowCount, regions: columns.get(name) as Region[] }));
  }
}
