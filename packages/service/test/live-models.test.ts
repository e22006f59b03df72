import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { submit } from '../../sdk/src/submit.ts';
import { retryDelayMs } from '../src/models/live-models.ts';
import { csvOf, send, tasteRows, until, useServices } from './rig.ts';

const { path, serve, run } = useServices();

async function release(job: object) {
  writeFileSync(path('job.json'), JSON.stringify({ interactions: 'rows.csv', ...job }));
  return (await submit(path('job.json'), { home: path('.halfstep'), master: 'local' })).record.id;
}

test('a live version that fails to load is tried until it loads, and the API says which version answers', async () => {
  writeFileSync(path('rows.csv'), csvOf(tasteRows(0, 60)));
  const job = { name: 'stars', als: { rank: 4, maxIter: 2 } };
  const [old, live] = [await release(job), await release(job)];
  const { url, get } = await serve(['ui']);
  const answering = async () => (await get('/api/models/stars/recommendations?user=u1')).version;
  const metrics = async () => (await send(url, 'GET /metrics')).text;
  const file = path(`.halfstep/models/stars/${live}/model/model.json`);
  expect((await get('/api/models/stars')).serving).toBeUndefined();

  renameSync(file, `${file}.away`);
  expect(await answering()).toBeUndefined();
  expect((await get('/api/models/stars')).serving.message).toContain('The API cannot answer');

  const pointer = path('.halfstep/models/stars/live.json');
  const pointAt = (text: string) => {
    writeFileSync(`${pointer}.new`, text);
    renameSync(`${pointer}.new`, pointer);
  };
  const atLive = readFileSync(pointer, 'utf8');
  pointAt(atLive.replaceAll(live, old));
  await until(async () => (await get('/api/models/stars')).serving?.version === old);
  pointAt(atLive);
  await until(async () => (await get('/api/models/stars')).serving.attempts >= 2);
  const [model] = (await get('/api/models')).models;
  expect(model).toMatchObject({ live, serving: { state: 'failed', version: old } });
  expect(model.serving.message).toMatch(new RegExp(`still answers from ${old}, .* ${live} failed.*/model`));
  expect(await answering()).toBe(old);
  const oldTime = Date.parse(model.versions.find(({ id }) => id === old).createdAt) / 1000;
  expect(await metrics()).toContain('halfstep_live_version_served{name="stars"} 0');
  expect(await metrics()).toContain(`halfstep_served_version_timestamp_seconds{name="stars"} ${oldTime}`);

  renameSync(`${file}.away`, file);
  await until(async () => (await answering()) === live);
  expect((await get('/api/models/stars')).serving).toEqual({ state: 'current', version: live });
  expect(await metrics()).toContain('halfstep_live_version_served{name="stars"} 1');
});

test('the wait between tries doubles up to half a minute', () => {
  expect([1, 2, 3, 7, 5000].map(retryDelayMs)).toEqual([500, 1000, 2000, 30_000, 30_000]);
});

test('a rating of 3e38 is refused over HTTP, and the command line writes no lists of a collapsed model', async () => {
  const rated = tasteRows(0, 60).map((row, at) => `${row},${1 + (at % 5)}`);
  writeFileSync(path('rated.csv'), `user,item,rating\n${rated.join('\n')}\n`);
  await release({ name: 'rated', interactions: 'rated.csv' });
  const [{ url }] = await Promise.all([
    serve(['ui']),
    run('train', 'rated.csv', '--reg-param', '1e6', '--out', 'zeros'),
  ]);
  const history = ['i0', 'i1', 'i2'].map((item) => ({ item, rating: 3e38 }));
  const { status, json } = await send(url, 'POST /api/models/rated/fold-in', { body: { history } });
  expect([status, json.error?.message]).toEqual([400, expect.stringContaining('"i0" a rating of 3e+38')]);

  const refusals = await Promise.all([
    run('recommend', 'zeros', '--all-users', '--out', 'top.csv'),
    run('similar', 'zeros', '--all-items', '--out', 'top.csv'),
  ]);
  const refusal = { code: 2, stderr: expect.stringMatching(/Nothing was published.*regParam is 1000000/) };
  expect(refusals).toMatchObject([refusal, refusal]);
});
