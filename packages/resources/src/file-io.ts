import { readSync, writeSync, writevSync } from 'node:fs';

/** One call moves under 2 GB. */
const MAX_CALL_BYTES = 2 ** 30;

/** Fills `into` from a place in a file. Any thread may use a descriptor that another has opened. */
export function readAt(fd: number, position: number, into: ArrayBufferView): void {
  inCalls(into, (bytes, done) => {
    const count = readSync(fd, bytes, 0, bytes.length, position + done);
    if (count === 0) throw new Error(`A file ends at byte ${position + done}, before its data does.`);
    return count;
  });
}

/** Writes the arrays end to end. */
export function writeAt(fd: number, position: number, ...arrays: ArrayBufferView[]): void {
  let at = position;
  const isSmall = arrays.reduce((sum, { byteLength }) => sum + byteLength, 0) <= MAX_CALL_BYTES;
  // One call for all usually does it. What a short write leaves is written array by array, which finds the cause.
  let written = isSmall ? writevSync(fd, arrays as NodeJS.ArrayBufferView[], position) : 0;
  for (const array of arrays) {
    if (written < array.byteLength)
      inCalls(array, (bytes, done) => writeSync(fd, bytes, 0, bytes.length, at + done));
    written -= array.byteLength;
    at += array.byteLength;
  }
}

function inCalls(
  { buffer, byteOffset, byteLength }: ArrayBufferView,
  move: (bytes: Uint8Array, done: number) => number,
): void {
  for (let done = 0; done < byteLength;)
    done += move(
      new Uint8Array(buffer, byteOffset + done, Math.min(byteLength - done, MAX_CALL_BYTES)),
      done,
    );
}
