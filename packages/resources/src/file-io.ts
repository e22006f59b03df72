import { readSync, writeSync } from 'node:fs';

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

export function writeAt(fd: number, position: number, from: ArrayBufferView): void {
  inCalls(from, (bytes, done) => writeSync(fd, bytes, 0, bytes.length, position + done));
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
