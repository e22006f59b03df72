import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { submit, type JobEvent, type JobSettings, type SubmitOptions } from '../src/index.ts';
import { bitsOf, fit, tasteRows, useFolder } from './rows.ts';

const path = useFolder();
const home = path('home');
const rows = tasteRows({ users: 200 });
const als = { implicitPrefs: true, rank: 4, maxIter: 4 };
const run = (job: Partial<JobSettings>, options: SubmitOptions = {}) =>
  submit({ interactions: { source: rows }, als, ...job }, { home, master: 'local[1]', ...options });
const csvRows = (name: string) =>
  readFileSync(path(name), 'utf8')
    .trim()
    .split('\n')
    .map((line) => line.split(','));

test('a job runs every stage, refits on all rows, and leaves its record', async () => {
  const { model, record } = await run(
    {
      clean: { minUserCount: 8 },
      split: { by: 'user' },
      tune: { grid: { 'als.rank': [1, 4] } },
      publish: { to: path('top.csv'), top: 3 },
    },
    { out: path('model') },
  );
  const rowsAfter = Object.fromEntries(record.stages.map(({ stage, rows }) => [stage, rows]));
  expect(Object.keys(rowsAfter)).toEqual([
    'load',
    'clean',
    'split',
    'tune',
    'fit',
    'evaluate',
    'refit',
    'save',
    'publish',
  ]);
  expect(record.plan).toEqual(Object.keys(rowsAfter));
  expect(rowsAfter.clean).toBeLessThan(rows.length);
  expect(record.clean!.steps.reduce((sum, { droppedRows }) => sum + droppedRows, rowsAfter.clean!)).toBe(
    rows.length,
  );
  expect(record.split!.trainRows + record.split!.testRows).toBe(rowsAfter.clean);
  expect(record.tuning!.trials.map(({ params }) => params)).toEqual([{ 'als.rank': 4 }, { 'als.rank': 1 }]);
  expect(record.evaluation!.metrics['ndcg@30']).toBeGreaterThan(1.5 * record.evaluation!.baseline['ndcg@30']);

  const kept = new Set(model.userFactors.map(({ id }) => id));
  expect(bitsOf(model)).toBe(
    bitsOf(
      await fit(
        rows.filter(({ user }) => kept.has(String(user))),
        als,
      ),
    ),
  );
  expect(csvRows('top.csv')).toHaveLength(1 + 3 * kept.size);
  expect(JSON.parse(readFileSync(join(home, 'runs', record.id, 'run.json'), 'utf8'))).toEqual(
    JSON.parse(JSON.stringify(record)),
  );
});

test('k folds test every row once', async () => {
  const { record } = await run({ split: { by: 'kFold', folds: 3 } });
  expect(record.evaluation?.testRows).toBe(rows.length);
});

describe('a search', () => {
  test('gains nothing by cleaning away the hard cases', async () => {
    const { record } = await run({ tune: { folds: 2, grid: { 'clean.minUserCount': [12, 1] } } });
    expect(record.tuning!.trials.map(({ params }) => params['clean.minUserCount'])).toEqual([1, 12]);
    expect(record.counts?.interactions).toBe(rows.length);
  });

  test('never sees the test rows', async () => {
    const job = { tune: { auto: true, trials: 5 } } as const;
    const withTest = (test: typeof rows) => run({ ...job, evaluate: { test: { source: test } } });
    const [one, other] = [await withTest(tasteRows({ seed: 2 })), await withTest(tasteRows({ seed: 3 }))];
    expect(one.record.tuning).toEqual(other.record.tuning);
    expect(one.record.evaluation).not.toEqual(other.record.evaluation);
  });

  test('resumes where it was stopped, to the same end', async () => {
    const job = {
      tune: { random: { 'als.regParam': { min: 0.01, max: 1, log: true }, 'als.rank': [2, 4] }, trials: 5 },
    };
    const stop = new AbortController();
    const onProgress = (event: JobEvent) =>
      event.type === 'found' && event.tuning?.trials.length === 3 && stop.abort();
    await expect(run(job, { signal: stop.signal, onProgress })).rejects.toThrow();
    const resumed = (await run(job)).record.tuning!;
    expect(resumed.resumedTrials).toBe(3);
    expect(readdirSync(join(home, 'searches'))).toEqual([]);
    expect((await run(job)).record.tuning).toEqual({ ...resumed, resumedTrials: 0 });
  });
});

test('users that cleaning dropped can be published popular items, by name', async () => {
  const source = [
    ...rows,
    { user: 'rare', item: 'i0', rating: 1 },
    { user: 'bot', item: 'i0', rating: 1 },
  ].map((row) => ({ ...row, login: `@${row.user}` }));
  await run({
    interactions: { source, userLabelCol: 'login' },
    clean: { minUserCount: 2, blockUsers: ['bot'] },
    publish: { to: path('all.csv'), top: 100, coldUsers: 'popular', escapeFormulas: false },
  });
  const [header, ...published] = csvRows('all.csv');
  expect(header).toEqual(['user', 'rank', 'item', 'score', 'source', 'userLabel']);
  const rare = published.filter(([user]) => user === 'rare');
  expect(rare.map((row) => row.slice(4).join())).toEqual(Array(79).fill('popular,@rare'));
  expect(published.some(([user]) => user === 'bot')).toBe(false);
});

test('a job that cannot publish fails before it loads, and its record says why', async () => {
  const events: JobEvent[] = [];
  await expect(
    run(
      { publish: { to: path('top.docx') } },
      { out: path('unmade'), onProgress: (event) => events.push(event) },
    ),
  ).rejects.toThrow('top.docx');
  expect(events.map(({ type }) => type)).toEqual(['start', 'end']);
  expect(events[1]).toMatchObject({ state: 'failed', error: { isInput: true } });
  expect(existsSync(path('unmade'))).toBe(false);
});

test('a home that cannot be written costs a warning, not the run', async () => {
  writeFileSync(path('file'), '');
  const { record } = await run({}, { home: path('file/home'), onWarning: () => undefined });
  expect(record).toMatchObject({ state: 'succeeded', warnings: [expect.stringContaining('--home')] });
});

test('a tidy file gives the same model whether or not it passes through a table', async () => {
  const lines = tasteRows({ users: 1500, items: 100 }).map(({ user, item, rating }) =>
    `${user},${item},${rating}`.replace(/[ui]/g, ''),
  );
  writeFileSync(path('tidy.csv'), `user,item,rating\n${lines.join('\n')}\n`);
  const [direct, cleaned] = [
    await run({ interactions: path('tidy.csv') }),
    await run({ interactions: path('tidy.csv'), clean: { minItemCount: 1 } }),
  ];
  expect(bitsOf(direct.model)).toBe(bitsOf(cleaned.model));
});
