import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, describe, expect, test } from 'vitest';
import { keysOf } from '../../errors/src/index.ts';
import { checkJob } from '../src/job/check-job.ts';
import { parseJob, readJobText } from '../src/job/job-file.ts';
import { jobJsonSchema } from '../src/job/job-schema.ts';
import { withoutSecrets } from '../src/job/secrets.ts';

const parse = (text: string, conf: string[] = [], env = {}) =>
  parseJob({ text, file: 'job.yaml', folder: '/jobs', conf, confFolder: '/here' }, { env });
const folder = mkdtempSync(join(tmpdir(), 'halfstep-job-'));
afterAll(() => rmSync(folder, { recursive: true }));

test('short forms and empty sections expand, and paths start at the file', async () => {
  const job = await parse(
    'interactions: a.csv\nitems: ../b.csv\nsplit:\ntune: auto\nevaluate: {metrics: "ndcg@5, rmse"}\npublish: {to: out.csv}',
  );
  expect(job).toMatchObject({
    interactions: { source: '/jobs/a.csv' },
    items: { source: '/b.csv' },
    split: { by: 'random' },
    tune: { auto: true },
    als: { rank: 10, regParam: 0.1 },
    evaluate: { metrics: ['ndcg@5', 'rmse'] },
    publish: { to: ['/jobs/out.csv'], top: 10 },
  });
});

test('text keeps its spelling where YAML would make a number of it', async () => {
  const { name, interactions, clean, als } = await parse(
    'name: 2024\ninteractions: {source: a.csv, password: 0123, userCol: 1e3}\nclean: {blockUsers: [007, 7, 9007199254740993, true], asOf: 2024-03-31, eventWeights: {01: 2}}\nals: {seed: 9007199254740993, regParam: 1e-3}',
  );
  expect([name, interactions.password, interactions.userCol]).toEqual(['2024', '0123', '1e3']);
  expect(clean).toEqual({
    blockUsers: ['007', '7', '9007199254740993', 'true'],
    asOf: '2024-03-31',
    eventWeights: { '01': 2 },
  });
  expect(als).toMatchObject({ seed: '9007199254740993', regParam: 0.001 });
});

test('variables are read anywhere, and their values are never taken for YAML', async () => {
  const text =
    'interactions: { source: a.csv, password: ${PW}, query: "$${KEPT}" }\nals: { rank: ${RANK}, maxIter: ${ROUNDS:-3} }';
  await fc.assert(
    fc.asyncProperty(fc.string({ unit: 'binary' }), async (PW) => {
      const job = await parse(text, [], { PW, RANK: '7' });
      expect(job).toMatchObject({
        interactions: { password: PW, query: '${KEPT}' },
        als: { rank: 7, maxIter: 3 },
      });
    }),
    { seed: 1, numRuns: 50 },
  );
  await expect(parse(text)).rejects.toThrow(
    'job.yaml, line 1: interactions.password reads the environment variable "PW"',
  );
});

test('--conf sets, adds and removes keys', async () => {
  const conf = [
    'als.rank=100',
    'interactions.userCol=007',
    'split=null',
    'tune.grid.als.alpha=[1, 2.5]',
    'publish.to=o.csv',
    'als.implicitPrefs=true',
  ];
  const job = await parse('interactions: a.csv\nsplit: {by: time}\nals: {rank: 5, maxIter: 2}', conf);
  expect(job.split).toBeUndefined();
  expect(job).toMatchObject({
    interactions: { source: '/jobs/a.csv', userCol: '007' },
    als: { rank: 100, maxIter: 2, implicitPrefs: true },
    tune: { grid: { 'als.alpha': [1, 2.5] } },
    publish: { to: ['/here/o.csv'] },
  });
});

describe('a mistake is named with its line and a remedy', () => {
  test.each([
    [
      'als:\n  rank: 5\n  regparm: 1',
      'job.yaml, line 4: als.regparm is not a setting. Did you mean regParam?',
    ],
    ['rank: 5', 'line 2: rank is not a setting. Did you mean rank, under als?'],
    ['als: {rank: 1.5}', 'line 2: als.rank is 1.5, but must be a whole number.'],
    ['als:\n  regParam: 0,5', 'line 3: als.regParam is "0,5", but must be a number.'],
    ['split:\n  by: tiem', /line 3: split.by is "tiem".*Did you mean time\?/],
    ['evaluate:\n  metrics:\n  - rmse\n  - ndgc@5', /line 5: evaluate.metrics\[1\].*Did you mean ndcg@5\?/],
    ['tune:\n  grid:\n    rank: [1]', /line 4: .*Did you mean als.rank\?/],
    ['tune:\n  grid:\n    als.rank: [1, 0]', /line 4: .*is 0, but must be at least 1/],
    ['schedule: {cron: "0 25 * * *"}', /there is no hour "25"/],
    ['schedule: {cron: "0 0 3 * 13 *"}', /there is no month "13"/],
    ['schedule: {cron: "0 3 31 2 *"}', /there is no day "31" in month "2"/],
    ['schedule: {cron: "0 3"}', /line 2: schedule.cron is "0 3".*five fields/],
    ['schedule: {cron: "0 25 * * *"}', 'line 2: schedule.cron is "0 25 * * *"'],
    ['schedule: {cron: "0 3 * * *", tz: Taipei}', 'line 2: schedule.tz is "Taipei"'],
    ['als: {rank:3}', 'line 2: als.rank needs a space after the colon'],
    ['als:\n  rank:3', 'a space after the colon, as in "rank: …"'],
    ['tune: {}', 'needs exactly one of grid, random and auto'],
    ['publish: {top: 3}', 'line 2: publish.to is missing'],
    ['name: ../up', 'line 2: name is "../up"'],
    ['als:\n\trank: 5', /line 3: .*spaces, not tabs/],
    ['als: {}\nals: {}', /line 3: .*given twice/],
    ['clean: &a {blockUsers: [*a]}', 'may nest'],
  ])('%j', async (text, message) => {
    await expect(parse(`interactions: a.csv\n${text}`)).rejects.toThrow(message);
  });

  test.each([
    ['als.rnak=5', '--conf: als.rnak is not a setting. Did you mean rank?'],
    ['als.rank', 'must be key=value'],
    ['__proto__.x=1', 'must be key=value'],
  ])('--conf %s', async (conf, message) => {
    await expect(parse('interactions: a.csv', [conf])).rejects.toThrow(message);
  });
});

test('a file reads the same however it was saved', async () => {
  const text = 'interactions:\r\n  source: café.csv\r\nals:\r\n  rank: 3\r\n';
  const saved = [
    Buffer.from(text),
    Buffer.from(`\uFEFF${text}`),
    Buffer.from(`\uFEFF${text}`, 'utf16le'),
    Buffer.from(`\uFEFF${text}`, 'utf16le').swap16(),
    Buffer.from(JSON.stringify({ interactions: { source: 'café.csv' }, als: { rank: 3 } }, null, '\t')),
  ];
  const file = join(folder, 'job.yaml');
  for (const bytes of saved) {
    writeFileSync(file, bytes);
    expect(await parseJob(await readJobText(file))).toMatchObject({
      interactions: { source: join(folder, 'café.csv') },
      als: { rank: 3 },
    });
  }
  writeFileSync(file, Buffer.from(text, 'latin1'));
  await expect(readJobText(file)).rejects.toThrow('Save it as UTF-8');
});

test('no password is in the settings that are kept', async () => {
  const text =
    'interactions: {source: "mysql://u:${PW}@db/x?table=t", password: "${PW}"}\npublish: {to: ["jdbc:mysql://db/x?password=${PW}&table=t"]}';
  expect(JSON.stringify(withoutSecrets(await parse(text, [], { PW: 'hush @hush/hush' })))).not.toContain(
    'hush',
  );
});

test('the JSON Schema describes every key', () => {
  const undescribed = keysOf(jobJsonSchema()).filter(([, { description }]) => !description);
  expect(undescribed.map(([key]) => key)).toEqual([]);
});

test.each([
  [{ clean: { minItemCount: 1.5 } }, 'clean.minItemCount is 1.5'],
  [{ split: { by: 'users' } }, 'Did you mean user?'],
  [{ split: { testFraction: 20 } }, 'split.testFraction is 20'],
  [{ split: { seed: 0.5 } }, 'split.seed is 0.5'],
  [{ split: { by: 'kFold', folds: 101 } }, 'split.folds is 101, but must be at most 100'],
  [{ tune: { grid: { 'clean.minUserCount': [1, -1] } } }, 'is -1, but must be at least 0'],
])('%j never reaches cleaning or splitting', (job, message) => {
  expect(() => checkJob({ interactions: 'ratings.csv', ...job })).toThrow(message);
});
