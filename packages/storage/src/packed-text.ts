/** Text as Arrow holds it. With `offsets` [0, 2, 2, 5], row 0 is the first two `bytes` and row 1 is empty. */
export class PackedText {
  readonly offsets: Int32Array;
  readonly bytes: Buffer;

  constructor(offsets: Int32Array, bytes: Uint8Array) {
    this.offsets = offsets;
    this.bytes = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  get size(): number {
    return this.offsets.length - 1;
  }

  /** @internal */
  text(row: number): string {
    return this.bytes.toString('utf8', this.offsets[row], this.offsets[row + 1]);
  }
}

/** What the constructor of a `PackedText` takes. */
export type PackedParts = [offsets: Int32Array, bytes: Uint8Array];

export function packTexts(texts: readonly (string | null | undefined)[]): PackedParts {
  const offsets = new Int32Array(texts.length + 1);
  for (let row = 0; row < texts.length; row++)
    offsets[row + 1] = offsets[row] + Buffer.byteLength(texts[row] ?? '');
  return [offsets, Buffer.from(texts.join(''))];
}
