import { describe, expect, test } from 'vitest';
import type { ALSModel } from '../src/index.ts';
import { fit, toRows, type Row } from './rows.ts';

function expectPredictions(model: ALSModel, expected: number[][]) {
  for (const [user, item, value] of expected)
    expect(Math.abs(model.predict(user, item) - value)).toBeLessThan(1e-4);
}

describe("Spark's published predictions", () => {
  const rows = toRows([
    [0, 0, 4],
    [0, 1, 2],
    [1, 1, 3],
    [1, 2, 4],
    [2, 1, 1],
    [2, 2, 5],
  ]);

  test.each([
    ['spark', [0.69291, 3.473569, -0.899198]],
    ['spark2', [-0.13807615637779236, 2.6258413791656494, -1.5018409490585327]],
  ] as const)("PySpark's documentation, with init %s", async (init, [first, second, third]) => {
    const model = await fit(rows, { rank: 10, maxIter: 5, seed: 0, init });
    expectPredictions(model, [
      [0, 2, first],
      [1, 0, second],
      [2, 0, third],
    ]);
  });

  test('the implicit example of the Albedo posts', async () => {
    const stars = toRows([
      [1, 1, 12],
      [1, 2, 90],
      [1, 4, 4],
      [2, 4, 1],
      [3, 5, 8],
    ]);
    const model = await fit(stars, {
      implicitPrefs: true,
      rank: 5,
      regParam: 0.5,
      alpha: 40,
      seed: 42,
      init: 'spark2',
    });
    expectPredictions(model, [
      [1, 1, 0.9988487],
      [1, 2, 0.9997897],
      [1, 4, 0.99887615],
      [2, 4, 0.9921428],
      [3, 5, 0.9984464],
      [2, 2, 0.10759391],
      [2, 1, 0.10749264],
    ]);
  });
});

/** java.util.Random, from its specification, as Spark's suite draws its data with it. */
class JavaRandom {
  #state: bigint;
  #spare: number | undefined;
  constructor(seed: number) {
    this.#state = BigInt(seed) ^ 0x5deece66dn;
  }
  bits(count: number) {
    this.#state = BigInt.asUintN(48, this.#state * 0x5deece66dn + 11n);
    return Number(BigInt.asIntN(32, this.#state >> BigInt(48 - count)));
  }
  float = () => this.bits(24) / 2 ** 24;
  double = () => (this.bits(26) * 2 ** 27 + this.bits(27)) / 2 ** 53;
  gaussian(): number {
    const spare = this.#spare;
    this.#spare = undefined;
    if (spare !== undefined) return spare;
    const [u, v] = [2 * this.double() - 1, 2 * this.double() - 1];
    const q = u * u + v * v;
    if (q >= 1 || q === 0) return this.gaussian();
    const scale = Math.sqrt((-2 * Math.log(q)) / q);
    this.#spare = v * scale;
    return u * scale;
  }
}

function plantedRows(userCount: number, itemCount: number, rank: number, noise: number, implicit = false) {
  const random = new JavaRandom(11);
  const side = (count: number) => {
    const ids = new Set<number>();
    while (ids.size < count) ids.add(random.bits(32));
    return [...ids]
      .sort((a, b) => a - b)
      .map((id) => ({ id, vector: Array.from({ length: rank }, () => 2 * random.float() - 1) }));
  };
  const [users, items] = [side(userCount), side(itemCount)];
  const [train, held]: Row[][] = [[], []];
  for (const user of users) {
    for (const item of items) {
      const rating = user.vector.reduce((sum, value, at) => sum + value * item.vector[at], 0);
      if (implicit && random.double() >= (rating > 0 ? 0.8 : 0.2)) continue;
      const draw = random.double();
      if (draw < 0.6)
        train.push({ user: user.id, item: item.id, rating: rating + noise * random.gaussian() });
      else if (draw < 0.9) held.push({ user: user.id, item: item.id, rating });
    }
  }
  return { train, held };
}

describe("the targets of Spark's ALSSuite", () => {
  const suite = { init: 'spark', seed: 0, numUserBlocks: 2, numItemBlocks: 3 } as const;

  test.each([
    { name: 'exact rank 1', data: [20, 40, 1, 0], rows: 442, ranks: [1, 2], regParam: 1e-5, below: 0.001 },
    { name: 'noisy rank 1', data: [20, 40, 1, 0.01], rows: 442, ranks: [1, 2], regParam: 0.01, below: 0.02 },
    { name: 'noisy rank 2', data: [20, 40, 2, 0.01], rows: 444, ranks: [2, 3], regParam: 0.01, below: 0.03 },
    ...[
      [1, 1],
      [1, 2],
      [2, 1],
      [2, 2],
    ].map((blocks) => ({
      name: `blocks ${blocks}`,
      data: [20, 40, 2, 0.01],
      rows: 444,
      ranks: [3],
      regParam: 0.01,
      below: 0.03,
      blocks,
    })),
    {
      name: 'more blocks than ratings',
      data: [4, 4, 1, 0],
      rows: 10,
      ranks: [1],
      regParam: 1e-4,
      below: 0.002,
      blocks: [5, 5],
    },
  ])(
    '$name',
    async ({ data, rows, ranks, regParam, below, blocks: [numUserBlocks, numItemBlocks] = [2, 3] }) => {
      const { train, held } = plantedRows(...(data as [number, number, number, number]));
      expect(train).toHaveLength(rows);
      for (const rank of ranks) {
        const model = await fit(train, { ...suite, rank, regParam, numUserBlocks, numItemBlocks });
        expect((await model.evaluate(held, { metrics: ['rmse'] })).metrics.rmse).toBeLessThan(below);
      }
    },
  );

  test('implicit feedback', async () => {
    const { train, held } = plantedRows(20, 40, 2, 0.01, true);
    expect(train).toHaveLength(226);
    const model = await fit(train, { ...suite, implicitPrefs: true, rank: 2, regParam: 0.01 });
    const clamp = (value: number) => Math.min(Math.max(value, 0), 1);
    let [error, weight] = [0, 0];
    for (const { user, item, rating } of held) {
      error += (1 + Math.abs(rating)) * (clamp(model.predict(user, item)) - clamp(rating)) ** 2;
      weight += 1 + Math.abs(rating);
    }
    expect(Math.sqrt(error / weight)).toBeLessThan(0.3);
  });

  test('a negative implicit rating differs from a zero', async () => {
    for (const [rating, expected] of [
      [-3, [-0.954223, 0.905277]],
      [0, [-0.962585, 0.962585]],
    ] as const) {
      const rows = toRows([
        [0, 0, 1],
        [1, 1, 1],
        [0, 1, rating],
      ]);
      const model = await fit(rows, { ...suite, implicitPrefs: true, rank: 1, regParam: 0.01 });
      model.userFactors.forEach(({ features }, user) => expect(features[0]).toBeCloseTo(expected[user], 4));
    }
  });

  test('nonnegative factors', async () => {
    const { train } = plantedRows(20, 40, 2, 0.01, true);
    const model = await fit(train, { init: 'spark', seed: 0, rank: 2, maxIter: 4, nonnegative: true });
    const values = [...model.userFactors, ...model.itemFactors].flatMap(({ features }) => [...features]);
    expect(Math.min(...values)).toBe(0);
    expect(Math.max(...values)).toBeGreaterThan(0);
  });
});
