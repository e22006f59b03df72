import type { TextColumn } from '../storage/arrow-file.ts';

/** A name for each dense id, such as a login or a title. Empty text stands for none. */
export class Labels implements TextColumn {
  readonly offsets: Int32Array;
  readonly bytes: Buffer;

  constructor({ offsets, bytes }: TextColumn) {
    this.offsets = offsets;
    this.bytes = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  static of(labels: readonly (string | null | undefined)[]): Labels {
    const offsets = new Int32Array(labels.length + 1);
    for (let row = 0; row < labels.length; row++)
      offsets[row + 1] = offsets[row] + Buffer.byteLength(labels[row] ?? '');
    return new Labels({ offsets, bytes: Buffer.from(labels.join('')) });
  }

  get(row: number): string | null {
    return row < 0 ? null : this.bytes.toString('utf8', this.offsets[row], this.offsets[row + 1]) || null;
  }

  /** Labels need not be unique. */
  rowsOf(label: string): number[] {
    const wanted = Buffer.from(label);
    const rows: number[] = [];
    for (let row = 0; wanted.length > 0 && row + 1 < this.offsets.length; row++) {
      const [start, end] = [this.offsets[row], this.offsets[row + 1]];
      if (
        end - start === wanted.length &&
        this.bytes[end - 1] === wanted.at(-1) &&
        wanted.compare(this.bytes, start, end) === 0
      )
        rows.push(row);
    }
    return rows;
  }
}
