import { crc32 as zlibCrc32 } from 'node:zlib';
import { nativeKernels } from './load.ts';

/**
 * Carries on the CRC-32 of each page that `bytes` touches. They start `offset` into the pages, and `sums` has a
 * place for every page.
 */
export function addToChecksums(sums: Int32Array, bytes: Uint8Array, offset: number, pageBytes: number): void {
  const native = nativeKernels().addToChecksums;
  if (native) return native(sums, bytes, offset, pageBytes);
  for (let at = 0, end; at < bytes.length; at = end) {
    const page = Math.floor((offset + at) / pageBytes);
    end = Math.min((page + 1) * pageBytes - offset, bytes.length);
    sums[page] = zlibCrc32(bytes.subarray(at, end), sums[page] >>> 0);
  }
}

const ONE_SUM = new Int32Array(1);

/** As `zlib.crc32`, and several times as fast where the addon can do it. */
export function crc32(data: Uint8Array | string, sum = 0): number {
  if (typeof data === 'string') return zlibCrc32(data, sum);
  ONE_SUM[0] = sum;
  addToChecksums(ONE_SUM, data, 0, Math.max(data.length, 1));
  return ONE_SUM[0] >>> 0;
}
