import * as zlib from 'node:zlib';
import fc from 'fast-check';
import { afterEach, expect, test } from 'vitest';
import { addToChecksums, crc32 } from '../src/index.ts';
import { nativeKernels } from '../src/load.ts';

const native = nativeKernels().addToChecksums;
afterEach(() => void (nativeKernels().addToChecksums = native));

test.each(['addon', 'portable'])("checksums are zlib's, however the bytes are cut (%s)", (way) => {
  if (way === 'portable') nativeKernels().addToChecksums = undefined;
  const check = (bytes, seed, cut, pageBytes) => {
    expect(crc32(bytes.subarray(1), seed)).toBe(zlib.crc32(bytes.subarray(1), seed));
    const sums = new Int32Array(Math.ceil(bytes.length / pageBytes)).fill(seed);
    addToChecksums(sums, bytes.subarray(0, cut), 0, pageBytes);
    addToChecksums(sums, bytes.subarray(cut), cut, pageBytes);
    expect(sums).toEqual(
      sums.map((_, page) => zlib.crc32(bytes.subarray(page * pageBytes, (page + 1) * pageBytes), seed)),
    );
  };
  const bytes = fc.uint8Array({ minLength: 2, maxLength: 1000, size: 'max' });
  fc.assert(fc.property(bytes, fc.nat(2 ** 32 - 1), fc.nat(1000), fc.integer({ min: 1, max: 400 }), check), {
    seed: 1,
    numRuns: 500,
  });
});

test.runIf(native)('the addon refuses bytes beyond the last page', () => {
  expect(() => addToChecksums(new Int32Array(2), new Uint8Array(2), 7, 4)).toThrow(RangeError);
});
