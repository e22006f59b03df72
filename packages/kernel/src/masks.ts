/** The rows that both masks allow. Each byte is 0 or 1, and a mask that is absent allows every row. */
export function bothMasks(left: Uint8Array, right: Uint8Array | undefined): Uint8Array;
export function bothMasks(
  left: Uint8Array | undefined,
  right: Uint8Array | undefined,
): Uint8Array | undefined;
export function bothMasks(left?: Uint8Array, right?: Uint8Array): Uint8Array | undefined {
  if (!left || !right || left === right) return left ?? right;
  const both = new Uint8Array(left);
  // A request waits for this, so it takes four bytes at a time.
  const wordCount = right.byteOffset % 4 === 0 ? both.length >> 2 : 0;
  if (wordCount > 0) {
    const words = new Int32Array(both.buffer, 0, wordCount);
    const others = new Int32Array(right.buffer, right.byteOffset, wordCount);
    for (let at = 0; at < wordCount; at++) words[at] &= others[at];
  }
  for (let at = 4 * wordCount; at < both.length; at++) both[at] &= right[at];
  return both;
}
