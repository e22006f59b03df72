import { PackedText, packTexts } from '@halfstep/storage';

/** A few look-ups are quicker by scanning, so the index is built only after this many. */
const SCANS_BEFORE_INDEX = 20;

/** A name for each dense id, such as a login or a title. Empty text stands for none. */
export class Labels extends PackedText {
  #scans = 0;
  #index: Map<string, number[]> | undefined;

  static of(labels: readonly (string | null | undefined)[]): Labels {
    return new Labels(...packTexts(labels));
  }

  get(row: number): string | null {
    return row < 0 ? null : this.text(row) || null;
  }

  /** Gives every row with this label, as labels need not be unique. */
  rowsOf(label: string): readonly number[] {
    if (label === '') return [];
    if (++this.#scans <= SCANS_BEFORE_INDEX) return this.#scan(Buffer.from(label));
    this.#index ??= this.#buildIndex();
    return this.#index.get(label) ?? [];
  }

  #scan(wanted: Buffer): number[] {
    const rows: number[] = [];
    for (let row = 0; row < this.size; row++) {
      const [start, end] = [this.offsets[row], this.offsets[row + 1]];
      const mayMatch = end - start === wanted.length && this.bytes[end - 1] === wanted[wanted.length - 1];
      if (mayMatch && wanted.compare(this.bytes, start, end) === 0) rows.push(row);
    }
    return rows;
  }

  #buildIndex(): Map<string, number[]> {
    const index = new Map<string, number[]>();
    for (let row = 0; row < this.size; row++) {
      const label = this.get(row);
      if (label !== null && !index.get(label)?.push(row)) index.set(label, [row]);
    }
    return index;
  }
}
