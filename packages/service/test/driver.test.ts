import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { startRedis, type ThrowawayRedis } from '@halfstep/cluster';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { MariaDbServer } from '../../tables/test/mariadb-server.ts';
import { routes } from '../src/api/routes.ts';
import { csvOf, send, startWebhook, tasteRows, until, useServices } from './rig.ts';

// One story, told in order, on a real Redis and MariaDB with a driver and two workers.
const cli = useServices();
let redis: ThrowawayRedis;
let db: MariaDbServer;
let driver: Awaited<ReturnType<typeof cli.serve>>;
let master: string[];
const logs: { stderr: string }[] = [];

const YEARLY = '0 0 1 1 *';
const startDriver = async () => {
  const started = await cli.serve(['driver', ...master, '--home', 'home', '--allow-folder', '.'], {
    DB_PASSWORD: MariaDbServer.PASSWORD,
  });
  logs.push(started.output);
  return started;
};
const post = (path: string, body?: object) => send(driver.url, `POST ${path}`, { body });
const jobsOf = async (name: string) => (await driver.get(`/api/jobs?name=${name}`)).jobs;
const ended = (id: string) =>
  until(async () => driver.get(`/api/jobs/${id}`).then((job) => job.endedAt && job));
const published = () => db.query('SELECT * FROM top ORDER BY 1, 2');
const addRows = (from: number, to: number) => db.query('INSERT INTO stars VALUES ?', [tasteRows(from, to)]);

beforeAll(async () => {
  [redis, db] = await Promise.all([startRedis({ password: 'redis-secret' }), MariaDbServer.start()]);
  master = ['--master', redis.url];
  await db.query('CREATE TABLE stars (user VARCHAR(9), item VARCHAR(9))');
  await addRows(0, 100);
  writeFileSync(cli.path('rows.csv'), csvOf(tasteRows(0, 100)));
  writeFileSync(
    cli.path('stars.yaml'),
    `name: stars
interactions: ${db.url('table=stars').replace(MariaDbServer.PASSWORD, '${DB_PASSWORD}')}
als: { rank: 4, maxIter: 3 }
warmStart: live
evaluate: { metrics: [ndcg@10] }
gates: { minRows: 100, maxDrop: 0.9 }
publish: { top: 3, to: "${db.url('table=top')}" }
schedule: { cron: "${YEARLY}" }`,
  );
  driver = await startDriver();
});

afterAll(() => Promise.all([redis.stop(), db.stop()]));

test('with no worker a job waits and says why, and it can be killed, as can the one queued behind it', async () => {
  const { told, webhook } = await startWebhook();
  writeFileSync(cli.path('idle.yaml'), 'name: idle\ninteractions: rows.csv');
  const { stdout, stderr } = await cli.succeed('submit', 'idle.yaml', '--deploy-mode', 'cluster', ...master);
  expect(stderr).toContain('No workers have joined');
  const [first, second] = [
    stdout.trim(),
    (await post('/api/jobs', { text: `name: idle\ninteractions: rows.csv\nwebhook: ${webhook}` })).json.id,
  ];
  await until(async () => (await driver.get(`/api/jobs/${first}`)).waiting?.includes('No workers'));
  expect((await post(`/api/jobs/${second}/kill`)).json.state).toBe('queued');
  expect(await ended(second)).not.toHaveProperty('startedAt');
  expect(told).toMatchObject([{ id: second, state: 'killed' }]);
  const rows = (await cli.succeed('status', ...master)).stdout.match(/^\w+,idle,\w+/gm);
  expect(rows?.sort()).toEqual(['run,idle,killed', 'run,idle,running']);
  expect((await cli.json('kill', first, ...master)).state).toBe('killed');
  expect((await post(`/api/jobs/${first}/kill`)).status).toBe(409);
});

test('what the driver cannot or may not read is refused at submission', async () => {
  writeFileSync(cli.path('missing.yaml'), 'interactions: missing.csv');
  const missing = await cli.run('submit', 'missing.yaml', '--deploy-mode', 'cluster', ...master);
  expect(missing).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/On the driver: Cannot read .*missing.csv/),
  });
  const [table, variable, schedule] = await Promise.all([
    post('/api/jobs', { text: `interactions: ${db.url('table=starz')}` }),
    post('/api/jobs', { text: 'interactions: ${DB_PASSWORD}.csv' }),
    post('/api/schedules', { text: 'name: x\ninteractions: home/runs\nschedule: { cron: "0 3 * * *" }' }),
  ]);
  expect(table.json.error.message).toContain('Did you mean "stars"');
  expect([variable.status, schedule.status]).toEqual([403, 403]);
  expect((await driver.get('/api/jobs')).total).toBe(2);
});

test('a schedule fires and publishes, and no more runs start while one is under way', async () => {
  await cli.succeed('schedule', 'add', 'stars.yaml', '--conf', 'schedule.cron=* * * * * *', ...master);
  const { id } = await until(async () => (await jobsOf('stars'))[0]);
  await until(
    async () => Date.now() - Date.parse((await driver.get('/api/schedules')).schedules[0].nextRunAt) > 2000,
  );
  expect(await jobsOf('stars')).toHaveLength(1);
  await post('/api/schedules/stars/pause');
  for (let worker = 0; worker < 2; worker++) cli.keep(['worker', '--cores', '1', '--quiet', ...master]);
  expect(await ended(id)).toMatchObject({ state: 'succeeded', record: { version: { isLive: true } } });
  expect(await published()).toHaveLength(300);
  await until(async () => (await driver.get('/api/cluster')).cluster.workers.length === 2);
});

test('new rows arrive, and the next run warm-starts and goes live with no failed request', async () => {
  const ask = () => send(driver.url, 'GET /api/models/stars/recommendations?user=u1');
  const before = (await ask()).json.version;
  await addRows(100, 120);
  const run = cli.json('schedule', 'run', 'stars', '--wait', ...master);
  const statuses = new Set();
  await until(() => ask().then(({ status, json }) => statuses.add(status) && json.version !== before));
  expect(await run).toMatchObject({ warmStart: expect.stringContaining(before), counts: { users: 120 } });
  expect([...statuses]).toEqual([200]);
  expect(await published()).toHaveLength(360);
});

test('each answer has the shape that its route declares', async () => {
  const [{ id }] = await jobsOf('stars');
  const values = { id, name: 'stars', user: 'u1', item: 'i21', first: id, second: id };
  for (const [name, { method, path, input, output }] of Object.entries(routes)) {
    if (method !== 'GET') continue;
    const query = ['user', 'item', 'first', 'second']
      .filter((key) => key in input.shape)
      .map((key) => `${key}=${values[key]}`);
    const answer = await driver.get(`${path.replace(/:(\w+)/, (_, key) => values[key])}?${query.join('&')}`);
    expect(output.safeParse(answer).error, name).toBeUndefined();
  }
  const folded = await post('/api/models/stars/fold-in', {
    history: [{ item: 'i21' }, { item: 'nope' }, { item: 7 }],
    n: 2,
  });
  expect(folded.json).toMatchObject({
    items: [{ rank: 1 }, { rank: 2 }],
    warnings: [expect.stringContaining('nope')],
  });
  expect((await driver.get('/api/models/stars/users?q=u11&n=2')).users.map(({ user }) => user)).toEqual([
    'u11',
    'u110',
  ]);
  expect((await driver.get(`/api/jobs/${id}/timeline`)).tasks.length).toBeGreaterThan(0);
  expect((await send(driver.url, 'GET /metrics')).text).toContain('halfstep_workers 2');
  expect((await driver.get('/api/openapi.json')).paths['/api/jobs'].post.requestBody).toBeDefined();
});

test('an emptied table fails its gate and the old rows stay; a rollback republishes', async () => {
  const rows = await published();
  await db.query('DELETE FROM stars');
  const { code, stderr } = await cli.run('schedule', 'run', 'stars', '--wait', ...master);
  expect([code, stderr]).toEqual([
    1,
    expect.stringMatching(/gate minRows failed: There are no rows.*stays live/),
  ]);
  expect(await published()).toEqual(rows);
  const { json } = await post('/api/models/stars/rollback');
  expect(json.versions.map(({ state }) => state)).toEqual(['retired', 'live']);
  expect((await driver.get('/api/models/stars/recommendations?user=u1')).version).toBe(json.live);
  expect(await published()).toHaveLength(300);
});

test('the driver is killed mid-job, and its standby finishes the job exactly once', async () => {
  const standby = await startDriver();
  expect((await standby.get('/api/info')).role).toBe('standby');
  writeFileSync(
    cli.path('long.yaml'),
    'name: long\ninteractions: rows.csv\nals: { rank: 4, maxIter: 120, checkpointInterval: 5 }\npublish: { to: long.csv }',
  );
  const waiter = cli.keep([
    'submit',
    'long.yaml',
    '--deploy-mode',
    'cluster',
    '--wait',
    '--format',
    'json',
    ...master,
  ]);
  const { id } = await until(async () => (await jobsOf('long')).find(({ progress }) => progress?.done > 5));
  driver.child.kill('SIGKILL');
  driver = standby;
  const { code, stdout } = await waiter.ended;
  expect(code).toBe(0);
  expect(JSON.parse(stdout).resumedFrom).toBeGreaterThanOrEqual(5);
  const log = (await cli.succeed('logs', id, '-f', ...master)).stdout;
  expect([/Started long/g, /Finished publish/g, /Succeeded/g].map((line) => log.match(line)?.length)).toEqual(
    [2, 1, 1],
  );
  expect((await driver.get('/api/models/long')).versions).toHaveLength(1);
}, 300_000);

test('a driver with another home is refused', async () => {
  const rival = await cli.run('driver', '--port', '0', '--home', 'other', ...master);
  expect(rival).toMatchObject({ code: 2, stdout: '', stderr: expect.stringContaining('share its --home') });
});

test('schedules outlive an emptied Redis, and years of missed runs collapse into one', async () => {
  await post('/api/schedules', {
    text: `name: yearly\ninteractions: rows.csv\nschedule: { cron: "${YEARLY}" }`,
  });
  await redis.restart();
  const path = cli.path('home/schedules/yearly/schedule.json');
  writeFileSync(
    path,
    JSON.stringify({ ...JSON.parse(readFileSync(path, 'utf8')), since: '2001-06-01T00:00:00.000Z' }),
  );
  const { id } = await until(async () => (await jobsOf('yearly'))[0]);
  expect((await ended(id)).state).toBe('succeeded');
  const [, yearly] = await cli.json('schedule', 'list', ...master);
  expect(Date.parse(yearly.nextRunAt)).toBeGreaterThan(Date.now());
  expect(await jobsOf('yearly')).toHaveLength(1);
});

test('a schedule whose job can no longer be read leaves a failed run, and tells its webhook', async () => {
  const { told, webhook } = await startWebhook();
  const path = cli.path('home/schedules/yearly/schedule.json');
  const schedule = JSON.parse(readFileSync(path, 'utf8'));
  schedule.text.text += `\nitems: \${GONE}\nwebhook: ${webhook}`;
  writeFileSync(path, JSON.stringify(schedule));
  const { id } = (await post('/api/schedules/yearly/run')).json;
  expect((await ended(id)).state).toBe('failed');
  expect(told).toMatchObject([{ id, error: { message: expect.stringContaining('GONE') } }]);
});

test('adding a schedule again replaces a file that is damaged', async () => {
  writeFileSync(cli.path('home/schedules/yearly/schedule.json'), '');
  expect((await driver.get('/api/schedules')).unreadable).toMatchObject([{ name: 'yearly' }]);
  await post('/api/schedules', {
    text: `name: yearly\ninteractions: rows.csv\nschedule: { cron: "${YEARLY}" }`,
  });
  expect(await driver.get('/api/schedules')).toMatchObject({
    schedules: [{}, { name: 'yearly' }],
    unreadable: [],
  });
});

test('no password is in a log, an answer or a file that others can read', async () => {
  const secrets = new RegExp(`${MariaDbServer.PASSWORD}|redis-secret`);
  const answers = await Promise.all(
    [
      '/api/cluster',
      '/api/schedules',
      '/api/models',
      ...(await jobsOf('stars')).map(({ id }) => `/api/jobs/${id}`),
    ].map(driver.get),
  );
  expect(JSON.stringify([answers, logs])).not.toMatch(secrets);
  const files = readdirSync(cli.path('home'), { recursive: true, encoding: 'utf8' });
  const stats = (file: string) => statSync(join(cli.path('home'), file), { throwIfNoEntry: false });
  const holders = files.filter(
    (file) =>
      stats(file)?.isFile() &&
      !file.includes('run-') &&
      secrets.test(readFileSync(join(cli.path('home'), file), 'latin1')),
  );
  expect(holders.map((file) => [file, stats(file)!.mode & 0o777])).toEqual([
    ['schedules/stars/schedule.json', 0o600],
  ]);
  driver.child.kill('SIGTERM');
  expect((await driver.ended).code).toBe(0);
});
