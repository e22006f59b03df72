import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import type { Kernel } from '../src/kernel.ts';
import { availableKernels, prepareForGathers } from '../src/load.ts';
import { makeProblem, randomFactors } from './reference.ts';

const kernels = availableKernels();
const portable = kernels.at(-1)!;

function soundCalls(): Record<string, unknown[]> {
  const factors = randomFactors(20, 3, 1);
  const problem = makeProblem(portable, { rank: 3, lengths: [1, 30], source: factors, alpha: 2 });
  const exclude = { offsets: Int32Array.of(0, 1, 3), columns: Int32Array.of(4, 2, 7) };
  const candidates = portable.indexCandidates(factors, 3);
  return {
    gram: [factors, 3],
    decompose: [portable.gram(factors, 3), 3],
    solveRows: [{ ...problem, solver: 'cg', previous: new Float32Array(6) }, new Float32Array(6)],
    dots: [factors, Int32Array.of(0, 19), factors.slice(), Int32Array.of(-1, 3), 3],
    indexCandidates: [factors, 3, new Uint8Array(20).fill(1)],
    topK: [{ queries: factors.slice(0, 6), candidates, rank: 3, k: 2, exclude }],
    sparseTopK: [
      {
        queries: {
          offsets: Int32Array.of(0, 1, 3),
          columns: Int32Array.of(1, 0, 1),
          values: factors.slice(0, 3),
        },
        index: { ...structuredClone(exclude), values: factors.slice(0, 3) },
        width: 8,
        k: 2,
        allowed: new Uint8Array(8).fill(1),
        minMatches: Int32Array.of(0, 2),
        exclude: structuredClone(exclude),
        extra: structuredClone(exclude),
      },
    ],
  };
}

/** Every argument and every property within one. */
function placesIn(holder): [object, string][] {
  return Object.entries(holder).flatMap(([key, value]) => [
    [holder, key] as [object, string],
    ...(value?.constructor === Object ? placesIn(value) : []),
  ]);
}

function detached() {
  const array = new Float32Array(6);
  structuredClone(array.buffer, { transfer: [array.buffer] });
  return array;
}

const NUMBERS = [-(2 ** 31), -2, -1, 0, 0.5, 1, 2, 4, 20, 4097, 2 ** 31 - 1, 2 ** 53, 1e300, NaN, Infinity];
const STRANGERS = [
  undefined,
  null,
  '3',
  3n,
  true,
  {},
  [1, 2, 3],
  new ArrayBuffer(24),
  new DataView(new ArrayBuffer(24)),
];
const damages = fc.oneof(
  fc.constantFrom<unknown>(...STRANGERS).map((stranger) => () => stranger),
  fc.constantFrom(...NUMBERS).map((number) => () => number),
  fc.constant(detached),
  fc
    .constantFrom(Float32Array, Float64Array, Int32Array, Uint32Array)
    .map((type) => (old) => new type(old?.length ?? 1)),
  fc.nat(7).map((cut) => (old) => old?.slice?.(cut)),
  fc.tuple(fc.nat(), fc.constantFrom(...NUMBERS)).map(([at, number]) => (old) => {
    if (old?.BYTES_PER_ELEMENT) old[at % old.length] = number;
    return old;
  }),
);

function outcome(kernel: Kernel, method: string, args: unknown[]) {
  try {
    kernel[method](...args);
    return 'accepted';
  } catch (error) {
    return (error as Error).name;
  }
}

it.each(Object.keys(soundCalls()))('every kernel judges a damaged call of %s alike', (method) => {
  const seen = new Set();
  const property = fc.property(fc.nat(), damages, (choice, damage) => {
    const args = soundCalls()[method];
    const places = placesIn(args);
    const [holder, key] = places[choice % places.length];
    holder[key] = damage(holder[key]);
    const expected = outcome(portable, method, args);
    seen.add(expected);
    for (const kernel of kernels)
      expect(outcome(kernel, method, args), `${kernel.name}, ${key}`).toBe(expected);
  });
  fc.assert(property, { seed: 1, numRuns: 600 });
  expect(seen).toEqual(new Set(['accepted', 'RangeError', 'TypeError']));
});

describe.each(kernels)('$name', (kernel) => {
  const problem = makeProblem(kernel, { rank: 2, lengths: [2], sourceRows: 5 });

  it.each([
    [{ columns: Int32Array.of(0, 0, 1, 5) }, 'columns[3] is 5, but must be from 0 to 4'],
    [{ offsets: Int32Array.of(3, 2) }, 'offsets[1] is 2, but must be from 3 to 4'],
    [{ values: new Float32Array(3) }, 'values has 3 values, but must have 4'],
    [{ source: new Float64Array(10) }, 'source must be of type Float32Array'],
    [{ rank: 4097 }, 'rank is 4097, but must be a whole number from 1 to 4096'],
    [{ regParam: NaN }, 'regParam is NaN, but must be finite'],
  ])('names the fault in %o', (fault, message) => {
    expect(() => kernel.solveRows({ ...problem, ...(fault as object) }, new Float32Array(2))).toThrow(
      message,
    );
  });

  it('refuses to write over the indices', () => {
    expect(() => kernel.solveRows(problem, new Float32Array(problem.columns.buffer, 8))).toThrow('overlap');
  });
});

it('keeps the contents of an array that gets huge pages, and finds its first cache line', () => {
  const array = new Float32Array(new SharedArrayBuffer(2 ** 23)).fill(1);
  const skips = [0, 1, 2].map((start) => prepareForGathers(array.subarray(start)));
  expect(skips).toEqual([0, 4, 8].map((bytes) => (skips[0] + 64 - bytes) % 64));
  expect(array.includes(0)).toBe(false);
});
