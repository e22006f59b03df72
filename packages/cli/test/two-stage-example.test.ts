import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { writeDemoData } from '../src/demo/write-demo-data.ts';
import { ROOT, useCli } from './cli.ts';

const { path, start, json, succeed } = useCli();

test('the two-stage example runs on generated tables, and every command takes its model', async () => {
  const files = await writeDemoData(path('data'), { users: 400 });
  const short = [
    'als.maxIter=5',
    'ranker.word2vec.maxIter=2',
    'ranker.candidates=30',
    'ranker.curators=[1,2]',
  ];
  const { code, stdout, stderr } = await start(
    [
      'submit',
      join(ROOT, 'examples/github-two-stage.yaml'),
      '--out',
      'model',
      '--format',
      'json',
      ...short.flatMap((conf) => ['--conf', conf]),
    ],
    { DATA: path('data') },
  ).ended;
  expect(code, stderr).toBe(0);
  const { ranker, evaluation, published } = JSON.parse(stdout);
  expect(ranker).toMatchObject({ served: 'ranker', labels: { by: 'time' }, sources: { length: 7 } });
  expect(JSON.stringify(ranker.features)).not.toMatch(/"(history length|users\.[^×"]*)"/);
  expect(ranker.profiles.items.ruledOut).toBeGreaterThan(0);
  expect(evaluation.metrics['ndcg@30']).toBeGreaterThan(evaluation.sources.als['ndcg@30']);
  expect(published[0].rows).toBe(400 * 30);
  expect(existsSync(path('data/recommendations.parquet'))).toBe(true);
  expect(JSON.parse(readFileSync(path('model/model.json'), 'utf8')).ranker.weights.names).toEqual(
    expect.arrayContaining([
      'meaning matches history',
      'items.created_at age',
      'items.pushed_lately',
      'users.stars_per_day',
      'users.location_group=taipei',
      'users.company_group=example science',
      'users.has_blog × items.owner_type=User',
    ]),
  );

  const [best] = await json('recommend', 'model', '--user', 'user-0007');
  expect(ranker.sources).toContain(best.source);
  const explained = await succeed(
    'explain',
    'model',
    '--user',
    '7',
    '--item',
    best.label,
    '--format',
    'table',
  );
  expect(explained.stdout).toMatch(/contribution +feature +value[^]*the user's baseline/);
  const scored = await json('evaluate', 'model', files.stars, '--include-seen', '--metric', 'ndcg@10');
  expect(scored['ndcg@10']).toBe(scored.sources.ranker['ndcg@10']);
  expect(await json('similar', 'model', '--item', best.item)).toHaveLength(10);
});
