import { existsSync, readdirSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { tableFromJSON } from 'apache-arrow';
import { describe, expect, test } from 'vitest';
import { SeededRandom } from '../../kernel/src/index.ts';
import { ALS, type ALSOptions, type JobEvent } from '../src/index.ts';
import { bitsOf, fit, tasteRows, toRows, useFolder } from './rows.ts';

const path = useFolder();
const rows = tasteRows({ users: 200, items: 300 });
const lossesOf = (model: { summary?: { iterations: readonly { loss: number }[] } }) =>
  model.summary!.iterations.map(({ loss }) => loss);

const KINDS: [string, ALSOptions][] = [
  ['explicit', {}],
  ['implicit', { implicitPrefs: true, alpha: 5, rank: 24 }],
  ['conjugate gradient', { implicitPrefs: true, solver: 'cg' }],
  ['nonnegative', { nonnegative: true }],
  ['biased', { bias: true, regOffset: 0.1, regExponent: 0.5 }],
];

describe.each(KINDS)('an %s fit', (_, kind) => {
  const options = { maxIter: 5, numBlocks: 3, ...kind };

  test('has the same bits for shuffled rows on two threads, and a loss that falls', async () => {
    const random = new SeededRandom(7);
    const shuffled = rows
      .map((row) => ({ row, key: random.uniform() }))
      .sort((a, b) => a.key - b.key)
      .map(({ row }) => row);
    const model = await fit(rows, options);
    expect(bitsOf(await fit(shuffled, options, { master: 'local[2]' }))).toBe(bitsOf(model));
    expect(lossesOf(model)).toEqual(lossesOf(model).toSorted((a, b) => b - a));

    const otherBlocks = await fit(rows, { ...options, numBlocks: 7 });
    for (const { user, item } of rows.slice(0, 300))
      expect(otherBlocks.predict(user, item)).toBeCloseTo(model.predict(user, item), 2);
  });

  test('goes on from a checkpoint to the same bits, and removes it', async () => {
    const home = path(`home-${_}`);
    const stop = new AbortController();
    const onProgress = (event: JobEvent) =>
      event.type === 'iteration' && event.iteration === 3 && stop.abort(new Error('enough'));
    const checkpointed = { ...options, checkpointInterval: 2 };
    await expect(fit(rows, checkpointed, { home, signal: stop.signal, onProgress })).rejects.toThrow(
      'enough',
    );
    const resumed = await fit(rows, checkpointed, { home });
    expect(resumed.summary).toMatchObject({ resumedFrom: 2, iterations: { length: 5 } });
    expect(bitsOf(resumed)).toBe(bitsOf(await fit(rows, options)));
    expect(existsSync(join(home, 'checkpoints'))).toBe(false);
  });
});

test('a checkpoint is passed over when it is truncated, or of other rows', async () => {
  const [home, stop] = [path('damaged'), new AbortController()];
  const options = { maxIter: 8, checkpointInterval: 2 };
  const onProgress = (event: JobEvent) => event.type === 'iteration' && event.iteration === 5 && stop.abort();
  await expect(fit(rows, options, { home, signal: stop.signal, onProgress })).rejects.toThrow();
  const [fingerprint] = readdirSync(join(home, 'checkpoints'));
  expect((await fit(rows.slice(1), options, { home })).summary?.resumedFrom).toBeUndefined();

  truncateSync(join(home, 'checkpoints', fingerprint, '4', 'users.arrow'), 100);
  const warnings: string[] = [];
  const resumed = await fit(rows, options, { home, onWarning: (message) => warnings.push(message) });
  expect(resumed.summary?.resumedFrom).toBe(2);
  expect(warnings.join()).toMatch(/Passing over a checkpoint.*users.arrow has 100 bytes/);
  expect(bitsOf(resumed)).toBe(bitsOf(await fit(rows, { maxIter: 8 })));
});

test('the loss is the objective, worked out by brute force', async () => {
  const small = tasteRows({ users: 20, items: 15 });
  const [alpha, regParam] = [3, 0.2];
  const model = await fit(small, { implicitPrefs: true, alpha, regParam, rank: 4, maxIter: 3 });
  let objective = 0;
  for (const { id: user } of model.userFactors) {
    for (const { id: item } of model.itemFactors) {
      const rating = small.find((row) => row.user === user && row.item === item)?.rating ?? 0;
      objective += (1 + alpha * rating) * (Math.sign(rating) - model.predict(user, item)) ** 2;
    }
  }
  for (const { id, features } of [...model.userFactors, ...model.itemFactors]) {
    const count = small.filter(({ user, item }) => user === id || item === id).length;
    objective += regParam * count * features.reduce((sum, value) => sum + value * value, 0);
  }
  expect(lossesOf(model).at(-1)).toBeCloseTo(objective / small.length, 4);
});

test('tol stops at the first iteration that gains less', async () => {
  const losses = lossesOf(await fit(rows, { maxIter: 100, tol: 0.01 }));
  const gains = losses.slice(1).map((loss, at) => 1 - loss / losses[at]);
  expect(gains.findIndex((gain) => gain <= 0.01)).toBe(gains.length - 1);
});

test('a repeated pair is summed, replaced or kept', async () => {
  const rest = [
    [1, 2, 3],
    [2, 1, 4],
  ];
  const twice = toRows([[1, 1, 2], [1, 1, 5], ...rest]);
  const bits = async (data: typeof twice, options: ALSOptions) =>
    bitsOf(await fit(data, { rank: 2, ...options }));
  expect(await bits(twice, { implicitPrefs: true })).toBe(
    await bits(toRows([[1, 1, 7], ...rest]), { implicitPrefs: true }),
  );
  const latest = await bits(toRows([[1, 1, 5], ...rest]), {});
  expect(await bits(twice, {})).toBe(latest);
  expect(await bits(twice.map((row, at) => ({ ...row, timestamp: 1.6e9 + at })).reverse(), {})).toBe(latest);
  expect((await fit(twice, { duplicates: 'keep' })).summary?.counts).toMatchObject({
    interactions: 4,
    repeatedRows: 1,
  });
});

test('an Arrow table gives the model that its rows give', async () => {
  const model = await new ALS({ maxIter: 2 }).fit(tableFromJSON(rows));
  expect(bitsOf(model)).toBe(bitsOf(await fit(rows, { maxIter: 2 })));
});

test('rows with no rating make an implicit model', async () => {
  const model = await new ALS({ maxIter: 1 }).fit(rows.map(({ user, item }) => ({ user, item })));
  expect(model.params.implicitPrefs).toBe(true);
});

test.each([false, true])(
  'a singular system and a rank above the user count fit, with a warning (implicit: %s)',
  async (implicitPrefs) => {
    const warnings: string[] = [];
    const tiny = toRows([
      [1, 1, 5],
      [1, 2, 1],
      [2, 1, 4],
    ]);
    const model = await fit(
      tiny,
      { rank: 50, regParam: 0, implicitPrefs },
      { onWarning: (message) => warnings.push(message) },
    );
    for (const { user, item, rating } of tiny)
      expect(model.predict(user, item)).toBeCloseTo(implicitPrefs ? 1 : rating, 2);
    expect(warnings.join()).toContain('Raise regParam');
  },
);

test.each([1, 1024])('rank %i fits', async (rank) => {
  const losses = lossesOf(
    await fit(tasteRows({ users: 12, items: 10 }), { rank, maxIter: 2, implicitPrefs: true }),
  );
  expect(losses[1]).toBeLessThan(losses[0]);
});

test.each([
  [[], {}, /no rows|empty/i],
  [
    toRows([
      [1, 1, 1],
      [1, 2, NaN],
    ]),
    {},
    /row 2.*NaN/s,
  ],
  [toRows([[1, 1, Infinity]]), {}, /Infinity/],
  [
    toRows([
      [1, 1, 3e38],
      [1, 1, 3e38],
    ]),
    { implicitPrefs: true },
    /beyond float32/,
  ],
  [rows, { init: 'spark' }, /32-bit integers.*"u0"/],
  [rows, { bias: true, implicitPrefs: true }, /bias needs explicit ratings/],
] as const)('bad input is refused with its cause (%#)', async (data, options, message) => {
  await expect(fit([...data], options)).rejects.toMatchObject({
    name: 'InputError',
    message: expect.stringMatching(message),
  });
});

test('a wrong option is refused when it is given', () => {
  expect(() => new ALS({ regparam: 1 } as ALSOptions)).toThrow(
    'regparam is not a setting. Did you mean regParam?',
  );
  expect(() => new ALS({ rank: 0 })).toThrow('rank is 0, but must be at least 1.');
});

test('a warm start matches by id, and starts near the end', async () => {
  const options = { implicitPrefs: true, alpha: 5, maxIter: 12 };
  await (
    await fit(
      rows.filter(({ user, item }) => user !== 'u0' && item !== 'i1'),
      options,
    )
  ).save(path('earlier'));
  const [cold, warm] = [
    await fit(rows, options),
    await fit(rows, { ...options, maxIter: 4 }, { warmStart: path('earlier') }),
  ];
  expect(lossesOf(warm).at(-1)).toBeLessThanOrEqual(lossesOf(cold).at(-1)!);
  await expect(fit(rows, { rank: 3 }, { warmStart: path('earlier') })).rejects.toThrow(
    'has rank 10, and this fit has rank 3',
  );
});
