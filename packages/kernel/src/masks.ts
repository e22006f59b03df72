/** The rows that both masks allow. Each byte is 0 or 1, and a mask that is absent allows every row. */
export function bothMasks(left: Uint8Array, right: Uint8Array | undefined): Uint8Array;
export function bothMasks(
  left: Uint8Array | undefined,
  right: Uint8Array | undefined,
): Uint8Array | undefined;
export function bothMasks(left?: Uint8Array, right?: Uint8Array): Uint8Array | undefined {
  return left && right && left !== right ? narrowMask(new Uint8Array(left), right) : (left ?? right);
}

/** As `bothMasks`, in the memory of `mask`. */
export function narrowMask(mask: Uint8Array, other: Uint8Array | undefined): Uint8Array {
  if (!other) return mask;
  // A request waits for this, so it takes four bytes at a time.
  const wordCount = (mask.byteOffset | other.byteOffset) % 4 === 0 ? mask.length >> 2 : 0;
  if (wordCount > 0) {
    const words = new Int32Array(mask.buffer, mask.byteOffset, wordCount);
    const others = new Int32Array(other.buffer, other.byteOffset, wordCount);
    for (let at = 0; at < wordCount; at++) words[at] &= others[at];
  }
  for (let at = 4 * wordCount; at < mask.length; at++) mask[at] &= other[at];
  return mask;
}
