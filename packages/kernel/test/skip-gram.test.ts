import { describe, expect, test } from 'vitest';
import { availableKernels } from '../src/load.ts';
import { portableKernel } from '../src/portable/portable-kernel.ts';

/** Three words: the first hangs from the root, node 1, and the others from node 0. */
const batchOf = (rank: number) => ({
  rank,
  vectors: new Float32Array(3 * rank).map((_, at) => Math.sin(at) / 4),
  nodes: new Float32Array(2 * rank).map((_, at) => Math.cos(3 * at) / 4),
  paths: { offsets: Int32Array.of(0, 1, 3, 5), columns: Int32Array.of(2, 0, 3, 1, 3) },
  words: Int32Array.of(0, 1, 2, 1),
  contexts: Int32Array.of(1, 2, 0, 1),
  rate: 0.5,
});

describe.each(availableKernels())('$name', (kernel) => {
  test('takes a step that can be checked by hand', () => {
    const batch = { ...batchOf(1), words: Int32Array.of(0), contexts: Int32Array.of(1) };
    batch.vectors.fill(2);
    batch.nodes.fill(0);
    kernel.skipGram(batch);
    expect([...batch.nodes, ...batch.vectors]).toEqual([0, 0.5, 2, 2, 2]);
  });

  if (kernel === portableKernel) return;

  test.each([1, 16, 37])('agrees with the portable kernel at rank %d', (rank) => {
    const [ours, theirs] = [batchOf(rank), batchOf(rank)];
    kernel.skipGram(ours);
    portableKernel.skipGram(theirs);
    const expected = [...theirs.vectors, ...theirs.nodes].map((value) => expect.closeTo(value, 5));
    expect([...ours.vectors, ...ours.nodes]).toEqual(expected);
  });

  test('refuses words and nodes that are out of range', () => {
    expect(() => kernel.skipGram({ ...batchOf(2), words: Int32Array.of(0, 1, 2, 3) })).toThrow(RangeError);
    expect(() => kernel.skipGram({ ...batchOf(2), nodes: new Float32Array(2) })).toThrow(RangeError);
  });
});
