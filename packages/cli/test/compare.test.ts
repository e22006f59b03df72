import { writeFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { generatedLog } from '../../sdk/test/replay.ts';
import { useCli } from './cli.ts';

const { path, run, succeed, json } = useCli();
const versions: Record<string, { id: string; folder: string }> = {};
const scores: Record<string, number> = {};

beforeAll(async () => {
  const { events, nights } = generatedLog({ users: 400, items: 300, days: 7 });
  for (const [file, isEarly] of [
    ['rows.csv', true],
    ['later.csv', false],
  ] as const) {
    const lines = events
      .filter(({ time }) => time < nights[2] === isEarly)
      .map(({ user, item }) => `${user},${item}\n`);
    writeFileSync(path(file), `user,item\n${lines.join('')}`);
  }
  writeFileSync(
    path('job.yaml'),
    'name: shop\ninteractions: rows.csv\nals: { alpha: 5, maxIter: 5 }\nevaluate: { metrics: [ndcg@10] }',
  );
  for (const [name, conf] of Object.entries({
    good: 'als.rank=12',
    poor: 'als.rank=1',
    unscored: 'evaluate=null',
  })) {
    const record = await json('submit', 'job.yaml', '--conf', conf);
    [versions[name], scores[name]] = [record.version, record.evaluation?.metrics['ndcg@10']];
  }
});

test('evaluate --against pairs two models on the same users', async () => {
  const { good, poor } = versions;
  const compared = await json('evaluate', poor.folder, 'later.csv', '--against', good.folder);
  const alone = await json('evaluate', poor.folder, 'later.csv');
  expect(compared.first.metrics['ndcg@30']).toBe(alone['ndcg@30']);
  expect(compared.differences['ndcg@30']).toMatchObject({ verdict: 'worse', users: alone.scoredUsers });
  const same = await succeed(
    'evaluate',
    good.folder,
    'later.csv',
    '--against',
    good.folder,
    '--format',
    'table',
  );
  expect(same.stdout).toMatch(/ndcg@30 .* no clear difference/);
});

test('models compare pairs two versions by their kept scores, or says what to run instead', async () => {
  const { good, poor, unscored } = versions;
  const { stdout } = await succeed('models', 'compare', 'shop', good.id, poor.id, '--format', 'csv');
  const [header, row] = stdout
    .trim()
    .split('\n')
    .map((line) => line.split(','));
  const found = Object.fromEntries(header.map((name, at) => [name, row[at]]));
  expect(found).toMatchObject({ metric: 'ndcg@10', verdict: 'better' });
  expect(Number(found.difference)).toBeCloseTo(scores.good - scores.poor, 6);
  expect((await run('models', 'compare', 'shop', good.id, unscored.id)).stderr).toContain(
    `--against ${unscored.folder}`,
  );
  expect((await run('models', 'compare', 'shop', good.id, 'nope')).stderr).toContain('has no version "nope"');
});
