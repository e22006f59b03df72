import { readFileSync, writeFileSync } from 'node:fs';
import { beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { ALS, ALSModel, Frame, inspect, rankingMetric, sql, submit, type JobSettings } from '../src/index.ts';
import { fit, tasteRows, useFolder } from './rows.ts';

const path = useFolder();
const rows = tasteRows({ users: 20, items: 12 }).map((row, at) => ({
  ...row,
  time: 1.7e9 + at,
  event: 'buy',
}));
const here = { master: 'local[1]', home: path('home'), onWarning: () => undefined };
const run = ({ als, ...job }: Partial<JobSettings>) =>
  submit({ interactions: { source: rows }, als: { rank: 2, maxIter: 1, ...als }, ...job }, here);
const ones = rows.map((row) => ({ ...row, rating: 1 }));
const plays = rows.map(({ rating, ...row }) => ({ ...row, plays: rating }));
let model: ALSModel;
beforeAll(async () => void (model = await fit([...ones, ones[0]], { rank: 2, implicitPrefs: true })));

test('neither a job nor its model writes over an input', async () => {
  const [source, text] = [path('source.csv'), 'user,item\n1,2\n2,3\n'];
  writeFileSync(source, text);
  const refused = { code: 'OVERWRITES_INPUT' };
  for (const job of [
    { interactions: source },
    { items: source },
    { evaluate: { test: source } },
    { tune: { grid: { 'clean.blockUsers': [null, source] } } },
  ])
    await expect(run({ ...job, publish: { to: source } })).rejects.toMatchObject(refused);
  await expect(
    submit({ interactions: source, publish: { to: path('new/top.csv') } }, { ...here, out: path('new') }),
  ).rejects.toMatchObject(refused);
  await expect((await run({ interactions: source })).model.publish(source, 1)).rejects.toMatchObject(refused);
  expect(readFileSync(source, 'utf8')).toBe(text);
});

test.each<Partial<JobSettings>>([
  { clean: { halfLife: '30d' } },
  { tune: { random: { 'clean.halfLife': [null, '1y'] } } },
  { interactions: { source: rows, eventCol: 'event' }, clean: { eventWeights: { buy: 5 } } },
])('weights are refused for explicit ratings (%#)', async (job) => {
  await expect(run(job)).rejects.toThrow('--implicit-prefs');
});

test.each<[RegExp | undefined, Partial<JobSettings>]>([
  [/Every rating is 1.*--implicit-prefs/, { interactions: { source: ones } }],
  [/Every rating is 1/, { interactions: { source: ones }, clean: { minItemCount: 1 } }],
  [/"plays" looks like a count.*--implicit-prefs/, { interactions: { source: plays } }],
  [/"time" holds values.*times or ids/, { interactions: { source: rows, ratingCol: 'time' } }],
  [/alpha has no effect.*--implicit-prefs/, { als: { alpha: 40 } }],
  [/logScale.*--implicit-prefs/, { clean: { logScale: true } }],
  [/rmse says little/, { als: { implicitPrefs: true }, evaluate: { metrics: ['rmse'] } }],
  [/blockUsers drops no row. It lists "9"/, { clean: { blockUsers: ['9'], blockItems: ['i1'] } }],
  [/none of the 12 items.*"7".*"i0"/, { items: { source: [{ item: 7, name: 'a' }] } }],
  [/only 1 of the 12 items/, { items: { source: [{ item: 'i1', name: 'a' }] }, clean: { minItemCount: 1 } }],
  [undefined, { interactions: { source: plays }, als: { implicitPrefs: false } }],
  [undefined, { als: { implicitPrefs: true, alpha: 40 }, clean: { halfLife: '1y', logScale: true } }],
])('a likely slip gets its warning: %s', async (warning, job) => {
  const { record } = await run(job);
  expect(record.warnings.filter((text) => !text.includes('kernel'))).toEqual(
    warning ? [expect.stringMatching(warning)] : [],
  );
});

test('count filters that thin the test rows are warned of, unless a search holds those rows fixed', async () => {
  const rare = rows.map((row, at) => ({ ...row, item: `rare${at}` }));
  const job = { interactions: { source: [...rows, ...rare] }, split: { by: 'user' as const } };
  const [plain, filtered, searched] = [
    await run({ ...job, clean: { minItemCount: 1 } }),
    await run({ ...job, clean: { minItemCount: 2 } }),
    await run({ ...job, clean: { minItemCount: 2 }, tune: { grid: { 'clean.minItemCount': [2, 3] } } }),
  ].map(({ record }) => ({ testRows: record.split!.testRows, warnings: record.warnings.join() }));
  expect(filtered.testRows).toBeLessThan(plain.testRows);
  expect(filtered.warnings).toContain(`drop ${rows.length} of ${2 * rows.length} rows before the split`);
  expect(searched.testRows).toBe(plain.testRows);
  expect(plain.warnings + searched.warnings).not.toContain('before the split');
});

test.each([
  [['zzz'], 'It blocks nothing'],
  [['zzz', 'i1'], 'Those are passed over'],
])('a block list of %j says what its unknown entries do', async (block, effect) => {
  const warnings: string[] = [];
  await model.recommendForUserSubset(['u1'], 1, { block, onWarning: (text) => warnings.push(text) });
  expect(warnings).toEqual([expect.stringContaining(`"zzz". ${effect}`)]);
});

test('a malformed master from the environment says where it came from', async () => {
  vi.stubEnv('HALFSTEP_MASTER', 'locl');
  onTestFinished(() => void vi.unstubAllEnvs());
  await expect(new ALS().fit(rows)).rejects.toThrow('"locl", from HALFSTEP_MASTER, is not');
});

test('rmse of an implicit model on its training rows is warned of, and its baseline is the mean of unsummed rows', async () => {
  const warnings: string[] = [];
  const options = { metrics: ['rmse'], master: 'local[1]', onWarning: (text: string) => warnings.push(text) };
  expect((await model.evaluate(ones, options)).baseline.rmse).toBe(0);
  expect(warnings).toEqual([
    expect.stringContaining('says little'),
    expect.stringContaining('was trained on'),
  ]);
});

test('a row with a blank id keeps its place in the predictions', async () => {
  writeFileSync(path('pairs.csv'), 'user,item\n,\nu1,i1\n,i1\n\nu1, \n,\nu2,i2\n');
  const predictions = await model.transform(path('pairs.csv'));
  expect(predictions.map(({ user, item, prediction }) => [user, item, prediction])).toEqual([
    ['', '', NaN],
    ['u1', 'i1', model.predict('u1', 'i1')],
    ['', 'i1', NaN],
    ['u1', '', NaN],
    ['', '', NaN],
    ['u2', 'i2', model.predict('u2', 'i2')],
  ]);
  const pairs = [{ user: null, item: 'i1' }, rows[0]];
  expect(await model.transform(pairs)).toHaveLength(2);
  expect(await model.transform(pairs, { coldStartStrategy: 'drop' })).toHaveLength(1);
});

test.each<[string, (options: never) => Promise<unknown>, object]>([
  ['Did you mean block?', (options) => model.recommendForUserSubset(['u1'], 1, options), { blocked: [] }],
  [
    'Did you mean popular?',
    (options) => model.recommendForUserSubset([], 1, options),
    { coldUsers: 'populr' },
  ],
  ['Did you mean metrics?', (options) => model.evaluate(rows, options), { metric: ['rmse'] }],
  ['Did you mean master?', (options) => new ALS().fit(rows, options), { mastr: 'x' }],
  ['new ALS({ rank })', (options) => new ALS().fit(rows, options), { rank: 3 }],
  ['Did you mean userCol?', (options) => model.transform(rows, options), { usercol: 'a' }],
  ['Did you mean minScore?', (options) => model.similarItems('i1', 1, options), { minscore: 0 }],
  ['must be true or false', (options) => model.recommendForAllUsers(1, options), { includeSeen: 'no' }],
  ['Did you mean overwrite?', (options) => model.save(path('x'), options), { overwite: true }],
  ['Did you mean regParam?', (options) => ALSModel.importSpark(path('x'), options), { regparam: 1 }],
  ['Did you mean out?', (options) => submit({ interactions: 'x' }, options), { ouy: 'x' }],
  ['Did you mean tables?', (options) => sql('SELECT 1', options), { table: {} }],
  ['Did you mean clean?', (options) => inspect(rows, options), { claen: {} }],
])('a mistyped option is refused: %s', async (message, call, options) => {
  await expect(call(options as never)).rejects.toThrow(message);
});

const frame = Frame.fromRows(rows) as never;
const wrong = (value?: unknown) => value as never;

test.each<[string, string, () => unknown]>([
  [
    'BAD_SETTING',
    'history[0].score is not',
    () => model.recommendForHistory([wrong({ item: 'i1', score: 1 })], 1),
  ],
  ['BAD_ID', 'history[0].item is missing', () => model.recommendForHistory([wrong({ rating: 1 })], 1)],
  ['BAD_ID', 'the user is an object', () => model.predict(wrong(rows[0]), wrong())],
  ['BAD_ID', 'the item is missing', () => model.predict(42, wrong())],
  ['BAD_ID', 'the item is empty', () => model.explain('u1', wrong(null))],
  ['BAD_ID', 'the item is a list of 1', () => model.similarItems(wrong(['i1']), 1)],
  ['BAD_ID', 'users[1] is missing', () => model.recommendForUserSubset(['u1', wrong()], 1)],
  ['BAD_ID', 'await', () => model.recommendForItemSubset(wrong(Promise.resolve([])), 1)],
  ['BAD_SETTING', 'load: the path is missing', () => ALSModel.load(wrong())],
  ['BAD_SETTING', 'save: the path is an object', () => model.save(wrong({ overwrite: true }))],
  ['BAD_SETTING', 'must be a CandidateSource', () => ALSModel.load('x', { sources: [wrong('als')] })],
  ['BAD_SETTING', 'publish to is 2, but must be a path', () => model.publish(wrong(2), wrong('p.csv'))],
  ['BAD_SETTING', 'is "3", but must be a number', () => model.recommendForAllUsers(wrong('3'))],
  ['BAD_SETTING', 'must be at most 1', () => model.similarItems('i1', 2, { minScore: 50 })],
  ['UNSUPPORTED_SOURCE', 'frame.toRows()', () => new ALS().fit(frame)],
  ['UNSUPPORTED_SOURCE', 'frame.toRows()', () => model.evaluate(frame)],
  ['UNSUPPORTED_SOURCE', 'frame.toRows()', () => sql('FROM t', { tables: { t: frame } })],
  ['UNSUPPORTED_SOURCE', 'frame.toRows()', () => run({ items: { source: frame } })],
  ['UNSUPPORTED_SOURCE', 'await', () => inspect(wrong(Promise.resolve(rows)))],
  ['BAD_OPTION', 'Did you mean catalogueSize?', () => rankingMetric('map', [], wrong({ catalogSize: 1 }))],
  [
    'BAD_VALUE',
    'relevant is not a list',
    () => rankingMetric('map', [{ predicted: ['ab'], relevant: 'ab' }]),
  ],
  [
    'BAD_ID',
    'mix ids and objects',
    () => rankingMetric('map', [{ predicted: [{ item: 1 }], relevant: [1] }]),
  ],
])('a wrong argument is refused: %s, %s', async (code, message, call) => {
  await expect(async () => call()).rejects.toMatchObject({ code, message: expect.stringContaining(message) });
});

test("halfstep's own entries serve as a history", async () => {
  const entry = { item: 'i1', rating: 1, user: 'u1', label: null, source: 'als' };
  expect(await model.recommendForHistory([entry], 2)).toEqual(await model.recommendForHistory(['i1'], 2));
});

test('ids in scored lists match as text, numbers or bigints', () => {
  expect(rankingMetric('recall@2', [{ predicted: ['1', '2'], relevant: [1, 2n, '2'] }])).toBe(1);
  expect(rankingMetric('recall@2', [{ predicted: ['007'], relevant: [7] }])).toBe(0);
});
