import type { TextColumn } from '../storage/arrow-file.ts';

/** Scanning is quicker for a command's few look-ups; a server or a long list earns an index. */
const SCANS_BEFORE_INDEX = 20;

/** A name for each dense id, such as a login or a title. Empty text stands for none. */
export class Labels implements TextColumn {
  readonly offsets: Int32Array;
  readonly bytes: Buffer;
  #scans = 0;
  #index: Map<string, number[]> | undefined;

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
  rowsOf(label: string): readonly number[] {
    if (label === '') return [];
    if (++this.#scans <= SCANS_BEFORE_INDEX) return this.#scan(Buffer.from(label));
    this.#index ??= this.#buildIndex();
    return this.#index.get(label) ?? [];
  }

  #scan(wanted: Buffer): number[] {
    const rows: number[] = [];
    for (let row = 0; row + 1 < this.offsets.length; row++) {
      const [start, end] = [this.offsets[row], this.offsets[row + 1]];
      const mayMatch = end - start === wanted.length && this.bytes[end - 1] === wanted[wanted.length - 1];
      if (mayMatch && wanted.compare(this.bytes, start, end) === 0) rows.push(row);
    }
    return rows;
  }

  #buildIndex(): Map<string, number[]> {
    const index = new Map<string, number[]>();
    for (let row = 0; row + 1 < this.offsets.length; row++) {
      const label = this.get(row);
      if (label !== null && !index.get(label)?.push(row)) index.set(label, [row]);
    }
    return index;
  }
}
