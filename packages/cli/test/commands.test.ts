import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { tasteRows } from '../../sdk/test/rows.ts';
import { buildProgram } from '../src/program.ts';
import { describeSources } from '../src/text/evaluation-text.ts';
import { BIN, useCli } from './cli.ts';

const { folder, path, start, run, succeed, json } = useCli();
const rows = tasteRows();
const lines = async (...args: string[]) => (await succeed(...args)).stdout.trim().split('\n');

beforeAll(async () => {
  const csv = (data: typeof rows) =>
    `userId,movieId,rating\n${data.map((row) => Object.values(row).join()).join('\n')}\n`;
  writeFileSync(path('train.csv'), csv(rows.filter((_, at) => at % 5 > 0)));
  writeFileSync(
    path('test.csv'),
    csv([...rows.filter((_, at) => at % 5 === 0), { user: 'new', item: 'i1', rating: 3 }]),
  );
  writeFileSync(
    path('movies.csv'),
    `movieId,title\n${Array.from({ length: 80 }, (_, item) => `i${item},=Film ${item}`).join('\n')}`,
  );
  await succeed('train', 'train.csv', '--out', 'model', '--rank', '4', '--items', 'movies.csv');
});

test('train takes job keys as flags, and reports its fit', async () => {
  const flags = [
    '--implicit-prefs',
    'true',
    '--reg-param',
    '0.5',
    '--max-iter',
    '2',
    '--seed',
    '-7',
    '--min-item-count',
    '2',
    '--block-users',
    'u1,u2,Ann',
  ];
  const { stdout, stderr } = await succeed(
    'train',
    ...flags,
    'train.csv',
    '--out',
    'flagged',
    '--format',
    'json',
  );
  const report = JSON.parse(stdout);
  expect(stderr).toMatch(/blockUsers drops no row for 1 of its 3 entries.*"Ann".*ids, not names/);
  expect(stderr).toMatch(new RegExp(`Saved the model to .*flagged\nRun ${report.id}: succeeded\n$`));
  expect(report).toMatchObject({
    kernel: expect.stringMatching(/^native-|^portable$/),
    fitSeconds: expect.any(Number),
    iterations: Array(2).fill({ seconds: expect.any(Number), loss: expect.any(Number) }),
    params: { implicitPrefs: true, regParam: 0.5, seed: -7 },
    settings: { clean: { minItemCount: 2, blockUsers: ['u1', 'u2', 'Ann'] } },
  });
});

test('the portable kernel gives the native model, to rounding', async () => {
  const trained = await start(
    ['train', 'train.csv', '--out', 'portable', '--rank', '4', '--format', 'json'],
    { HALFSTEP_KERNEL: 'portable' },
  ).ended;
  expect(JSON.parse(trained.stdout).kernel).toBe('portable');
  const [portable, native] = [
    await json('predict', 'portable', 'train.csv'),
    await json('predict', 'model', 'train.csv'),
  ];
  portable.forEach(({ prediction }: { prediction: number }, at: number) =>
    expect(prediction).toBeCloseTo(native[at].prediction, 2),
  );
});

test('predict writes CSV to a pipe, in input order', async () => {
  writeFileSync(path('pairs.csv'), 'movieId,userId\ni3,u9\ni1,new\ni1,u2\n');
  expect(await lines('predict', 'model', 'pairs.csv')).toEqual([
    'user,item,prediction',
    expect.stringMatching(/^u9,i3,\d/),
    'new,i1,NaN',
    expect.stringMatching(/^u2,i1,\d/),
  ]);
  expect(await lines('predict', 'model', 'pairs.csv', '--cold-start-strategy', 'DROP')).toHaveLength(3);
});

test('recommend serves users, items, histories and files, with names', async () => {
  expect(await lines('recommend', 'model', '--user', 'u1', '-n', '1')).toEqual([
    'user,rank,item,score,label',
    expect.stringMatching(/^u1,1,i(\d+),[\d.]+,'=Film \1$/),
  ]);
  expect(await json('recommend', 'model', '--item', '=Film 3', '-n', '2')).toMatchObject([
    { item: 'i3', rank: 1 },
    { rank: 2 },
  ]);
  expect(await json('recommend', 'model', '--history', 'i2=5', 'i6', 'i1=1', '-n', '3')).toHaveLength(3);

  writeFileSync(path('allowed.txt'), 'i1\ni2\n');
  await succeed(
    'recommend',
    'model',
    '--all-users',
    '--include-seen',
    '--allow',
    'allowed.txt',
    '--out',
    'top.jsonl',
  );
  expect(readFileSync(path('top.jsonl'), 'utf8').trim().split('\n')).toHaveLength(240);

  const cold = await succeed('recommend', 'model', '--user', 'new', '-n', '1');
  expect(cold).toMatchObject({
    stdout: expect.stringMatching(/,popular\n$/),
    stderr: expect.stringContaining('no user "new"'),
  });
});

test('standard input serves two lists, but not both a job and its list', async () => {
  const piped = (text: string, ...args: string[]) =>
    start(args, { TEXT: text }, ['sh', '-c', 'echo "$TEXT" | "$@"', 'sh', process.execPath, BIN]).ended;
  const job = `{interactions: ${path('train.csv')}, clean: {blockItems: /dev/stdin}}`;
  const [lists, twice] = await Promise.all([
    piped('i1', 'recommend', 'model', '--user', 'u1', '--allow', '-', '--block', '/dev/fd/0'),
    piped(job, 'submit', '/dev/stdin', '--dry-run'),
  ]);
  expect(lists.stderr).toContain('leave none');
  expect(twice.stderr).toContain('Standard input was already read');
});

test('evaluate keys metrics as they were asked, and counts the cold', async () => {
  const scores = await json('evaluate', 'model', 'test.csv', '--metric', 'NDCG@5,rmse');
  expect(scores).toMatchObject({ 'NDCG@5': expect.any(Number), coldUsers: 1, coldItems: 0 });
  expect(scores.rmse).toBeLessThan(scores.baseline.rmse);
  expect((await succeed('evaluate', 'model', 'train.csv')).stderr).toMatch(
    /trained on (\S+) of the \1 test rows/,
  );
});

test('inspect, similar and explain answer', async () => {
  expect(await json('inspect', 'train.csv')).toMatchObject({ users: 120, items: 80 });
  expect((await lines('similar', 'model', '--item', 'i1'))[0]).toMatch(/^item,rank,similar,score/);
  expect(
    (await succeed('explain', 'model', '--user', 'u1', '--item', 'i5', '--format', 'table')).stdout,
  ).toContain('=Film 5');
});

test('a dry run shows the plan and writes nothing', async () => {
  writeFileSync(path('job.yaml'), 'interactions: train.csv\nsplit: {}\npublish: {to: dry.csv}');
  const plan = await json(
    'submit',
    'job.yaml',
    '--dry-run',
    '--home',
    'dry-home',
    '--conf',
    'tune.grid.als.rank=[2,3]',
  );
  expect(plan).toMatchObject({ trials: 2, fits: 4, size: { users: 120 }, memoryBytes: expect.any(Number) });
  expect([existsSync(path('dry.csv')), existsSync(path('dry-home'))]).toEqual([false, false]);
});

test('the demo beats popularity, and names what it recommends', async () => {
  const { evaluation, example } = await json('demo', '--users', '300');
  expect(evaluation.metrics['ndcg@30']).toBeGreaterThan(evaluation.baseline['ndcg@30']);
  expect(evaluation.sources.popularity).toEqual(evaluation.baseline);
  expect(describeSources({ ...evaluation, baseline: { 'ndcg@30': 1 } })).toContain('obeys items.where');
  expect(example.recommendations[0].label).toMatch(/.+\/.+/);
});

test('--version names the kernel, and --help gives examples', async () => {
  expect((await succeed('--version')).stdout).toMatch(/^halfstep \d+\.\d+\.\d+ \(kernel: [\w-]+\)/);
  expect((await succeed('train', '--help')).stdout).toMatch(/--reg-param.*Examples:/s);
});

test.each([
  [['train', 'absent.csv', '--out', 'x'], 'absent.csv'],
  [['train', 'train.csv', '--out', 'model'], '--overwrite'],
  [['train', 'train.csv', '--out', 'x', '--rank', '0'], '--rank is 0, but must be at least 1'],
  [['train', 'train.csv', '--out', 'x', '--rnak', '3'], 'Did you mean --rank?'],
  [['train', 'train.csv', '--out', 'x', '--master', 'spark://u:hush@host'], '"spark://u:***@host"'],
  [['predict', 'model', 'test.csv', '--out', 'test.csv'], 'would be lost'],
  [['recommend', 'model'], 'Give one of --user'],
  [['recommend', 'train.csv', '--user', '1'], 'There is no model at train.csv'],
  [['evaluate', 'model', 'test.csv', '--metric', 'ndcg'], 'ndcg@10'],
])('%j exits with 2 and a remedy, and no stack', async (args, message) => {
  const { code, stdout, stderr } = await run(...args);
  expect({ code, stdout }).toEqual({ code: 2, stdout: '' });
  expect(stderr).toContain(message);
  expect(stderr).not.toMatch(/^\s+at /m);
});

const parse = (line: string) => {
  const program = buildProgram(new AbortController().signal);
  return program.parseAsync(line.split(' '), { from: 'user' });
};

test.each([
  'status --master banana',
  'schedule list --master reddis://localhost',
  'models list --master local-cluster[0,1]',
  'inspect a.csv --master local[0]',
])('%s is refused', async (line) => {
  await expect(parse(line)).rejects.toMatchObject({ code: 'BAD_MASTER' });
});

test.each([
  ['recommend --user 42 model', '--user takes every word after it, and so took "model"'],
  [`recommend ${path('model')} --history i1=4,5`, 'the rating "4,5"'],
  [`recommend ${path('model')} --user u1 --block i2`, '--block takes a file of ids or names'],
  ['submit job.yaml --rank 3', '--conf als.rank=3'],
  ['submit job.yaml --name=stars', '--conf name=stars'],
  ['submit job.yaml --password hush', '--conf interactions.password=VALUE'],
  ['train job.yaml --out y', 'halfstep submit job.yaml --out y'],
  [
    `recommend ${path('model')} --history i1 --allow ${path('i1.txt')} --out ${path('none.csv')}`,
    '1 list came out empty',
  ],
])('a slip is explained (%#)', async (line, message) => {
  writeFileSync(path('i1.txt'), 'i1');
  const write = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
  onTestFinished(() => write.mockRestore());
  const error = await parse(`${line} --master local`).catch(String);
  expect([error, ...write.mock.calls].join()).toContain(message);
});

describe('a run that fails leaves the existing model as it was', () => {
  const snapshot = () => ({
    beside: readdirSync(folder).filter((name) => name.includes('model')),
    files: readdirSync(path('model')).map((name) => readFileSync(path(`model/${name}`), 'base64')),
  });
  const retrain = ['train', 'train.csv', '--out', 'model', '--overwrite'];

  test('on Ctrl-C', async () => {
    const before = snapshot();
    const { child, said, ended } = start([...retrain, '--max-iter', '100000']);
    await said(/Checkpoint of/);
    child.kill('SIGINT');
    expect(await ended).toMatchObject({
      code: 130,
      stderr: expect.stringMatching(/Stopped by SIGINT.*again to resume from the checkpoint/),
    });
    expect(snapshot()).toEqual(before);
  });

  test('when there is no room to write', async () => {
    const before = snapshot();
    const limited = ['sh', '-c', 'ulimit -f 128; exec "$@"', 'sh', process.execPath, BIN];
    const outcome = await start([...retrain, '--rank', '400', '--max-iter', '1'], {}, limited).ended;
    expect(outcome).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/write the model to .*Free some space/),
    });
    expect(snapshot()).toEqual(before);
  });
});
