import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import type { Browser, Page } from 'playwright-core';
import { afterAll, afterEach, beforeAll, beforeEach, expect, test } from 'vitest';
import { SHARD_PROBLEM, SHARDED_STATUS } from '../../cli/test/shards.ts';
import { startRedis, type ThrowawayRedis } from '../../cluster/src/index.ts';
import { formatDifference, formatScore, formatWithInterval } from '../../errors/src/index.ts';
import { tasteRows, until, useServices } from '../../service/test/rig.ts';
import { writeJsonFile } from '../../storage/src/index.ts';
import { launchChromium } from './browser.ts';

const MARKUP = '<img src=x onerror=alert(1)>';
const TOKEN = 'a-token-for-the-page-test';
const { path, keep, serve, run, json, succeed } = useServices();
let redis: ThrowawayRedis;
let browser: Browser;
let page: Page;
let url: string;
let faults: string[];
const versions: { id: string; published: string; record }[] = [];

const card = (name: string) => page.getByRole('region', { name, exact: true });
const button = (name: string) => page.getByRole('button', { name, exact: true });
const published = () => readFileSync(path('top.csv'), 'utf8');

/** The browser itself logs each refused request. */
function allowRefusals() {
  page.removeAllListeners('console');
  faults = faults.filter((fault) => !fault.startsWith('Failed to load resource'));
}

beforeAll(async () => {
  [redis, browser] = await Promise.all([startRedis(), launchChromium()]);
  const rows = tasteRows(0, 200).map(([user, item]) => `${user},${item},${MARKUP}${user},${MARKUP}${item}`);
  writeFileSync(path('stars.csv'), `user,item,login,title\n${rows.join('\n')}\n`);
  const interactions = { source: 'stars.csv', userLabelCol: 'login', itemLabelCol: 'title' };
  const job = {
    name: 'stars',
    interactions,
    split: { by: 'user' },
    als: { rank: 4, maxIter: 3 },
    gates: { maxDrop: 1 },
  };
  writeFileSync(
    path('job.json'),
    JSON.stringify({ ...job, publish: { to: 'top.csv' }, schedule: { cron: '0 3 29 2 *' } }),
  );
  writeFileSync(
    path('ranked.json'),
    JSON.stringify({ ...job, name: 'ranked', ranker: {}, gates: { floor: 2 } }),
  );
  const starting = serve(['driver', '--master', redis.url]);
  for (const conf of ['als.seed=1', 'tune.grid={als.rank: [3, 5]}']) {
    const record = await json('submit', 'job.json', '--conf', conf);
    versions.push({ id: record.id, published: published(), record });
  }
  ({ url } = await starting);
});

afterAll(() => Promise.all([browser?.close(), redis?.stop()]));

beforeEach(async () => {
  page = await browser.newPage();
  page.setDefaultTimeout(90_000);
  faults = [];
  page.on(
    'console',
    (message) => ['error', 'warning'].includes(message.type()) && faults.push(message.text()),
  );
  page.on('pageerror', (error) => faults.push(String(error)));
  page.on(
    'request',
    (request) => /^(data:|http:\/\/127\.0\.0\.1:)/.test(request.url()) || faults.push(request.url()),
  );
});

afterEach(async () => {
  expect(await page.locator('img').count()).toBe(0);
  await page.close();
  expect(faults).toEqual([]);
});

test('says why a job waits, follows it live once a worker joins, and kills it by keyboard', async () => {
  const conf = ['--conf', 'name=endless', '--conf', 'als.maxIter=10000'];
  const { id } = await json('submit', 'job.json', ...conf, '--master', redis.url, '--deploy-mode', 'cluster');
  await page.goto(url);
  for (const name of ['On the workers now', 'Latest jobs'])
    await card(name).getByRole('cell', { name: 'for the reason above' }).waitFor();
  expect(await page.getByText('halfstep worker --master').allInnerTexts()).toEqual([
    expect.stringContaining(redis.url),
  ]);
  await card('Latest jobs').getByRole('link', { name: 'endless' }).click();
  await page.getByRole('status').filter({ hasText: 'halfstep worker' }).waitFor();

  const worker = keep(['worker', '--master', redis.url, '--cores', '1', '--quiet']);
  const iterations = async () => Number(await card('Loss').getByRole('slider').getAttribute('aria-valuemax'));
  const first = await iterations();
  await until(async () => (await iterations()) > first);
  await card('Tasks').getByRole('img').getByText(String(worker.child.pid)).waitFor();
  await card('Stages')
    .getByRole('row', { name: /^load 1,600/ })
    .waitFor();
  await card('Log').getByRole('log').waitFor();

  await button('Kill').press('Enter');
  await page.keyboard.press('Escape');
  await page.getByRole('dialog').waitFor({ state: 'hidden' });
  await button('Kill').press('Enter');
  await page.keyboard.press('Tab');
  await page.keyboard.press('Enter');
  await page.locator('.title').getByText('killed').waitFor();
  expect(await json('status', id)).toMatchObject({ state: 'killed' });

  await page.getByRole('link', { name: 'Cluster' }).click();
  await card('Workers')
    .getByRole('cell', { name: String(worker.child.pid) })
    .waitFor();
});

test("shows a finished job's metrics beside the baseline, its trials, and its loss by arrow key", async () => {
  const { id, record } = versions[1];
  await page.goto(`${url}/#/jobs/${id}`);
  const cells = await card('Metrics')
    .getByRole('row', { name: /^ndcg@30/ })
    .innerText();
  const [score, baseline, interval, other, difference] = [
    'metrics',
    'baseline',
    'intervals',
    'baselineIntervals',
    'againstBaseline',
  ].map((part) => record.evaluation[part]['ndcg@30']);
  const pair = [formatWithInterval(score, interval), formatWithInterval(baseline, other, interval)];
  expect(cells.replace(/\s+/g, ' ')).toBe(
    `ndcg@30 ${interval.users} ${pair.join(' ').replace(/[()]/g, '')} ${formatDifference(difference)}`,
  );
  expect(await card('Metrics').innerText()).toMatch(/Of the fit on the [\d,]+ training rows/);
  await card('Segments')
    .getByRole('row', { name: /^tail items/ })
    .waitFor();
  await card('Coverage and novelty')
    .getByRole('row', { name: /^novelty@30/ })
    .waitFor();
  await card('The earlier version on new rows').getByText('No rows have arrived').waitFor();
  expect(await card('Tuning').innerText()).toContain('2 of 2 trials');
  await card('Loss').getByRole('slider').press('ArrowLeft');
  await card('Loss').getByText('Iteration 2 ·').waitFor();
  await button('Zoom in').click();
  await card('Tasks').getByRole('slider').waitFor();
});

test('rolls a model back, which republishes it, and promotes the newer one again', async () => {
  expect(versions[0].published).not.toBe(versions[1].published);
  await page.goto(`${url}/#/models`);
  await card('stars').locator('.legend').getByText('most popular').waitFor();
  await card('stars').getByRole('link', { name: '2 versions' }).click();
  for (const [index, name] of ['Roll back', 'Promote'].entries()) {
    await button(name).click();
    const sent = page.waitForRequest((request) => request.method() === 'POST');
    await page.getByRole('dialog').getByRole('button', { name }).click();
    expect(Object.values((await sent).postDataJSON())).toEqual([versions[index].id]);
    await page.getByRole('dialog').waitFor({ state: 'hidden' });
    await card('Destinations')
      .getByRole('row', { name: `top.csv ${versions[index].id}` })
      .waitFor();
    await card('Versions')
      .getByRole('row', { name: `${versions[index].id} live` })
      .waitFor();
    expect(published()).toBe(versions[index].published);
    expect(await page.locator('figcaption').innerText()).toContain(', live ·');
  }
});

test('shows an unfinished release, a damaged file, and that a live version was rejected', async () => {
  const model = await json('models', 'show', 'stars');
  const [live] = model.versions;
  const release = { ...model.release, state: 'unfinished', message: 'The release is unfinished.' };
  const troubled = {
    ...model,
    release,
    problems: ['live.json is damaged.'],
    versions: [{ ...live, rejected: true }],
  };
  await page.route('**/api/models', (route) => route.fulfill({ json: { models: [troubled] } }));
  await page.route('**/api/models/stars', (route) => route.fulfill({ json: troubled }));
  for (const [place, mark] of [
    ['models', 'failed a gate, and was promoted'],
    ['models/stars', 'live rejected'],
  ]) {
    await page.goto(`${url}/#/${place}`);
    await page.getByText(mark).waitFor();
    expect(await page.getByRole('alert').innerText()).toBe(release.message);
    await page.getByText('live.json is damaged.').waitFor();
  }
});

test('explores a user, with markup in labels shown as text', async () => {
  await page.goto(`${url}/#/explore`);
  await card('Users').getByText('The first 20.').waitFor();
  await page.getByRole('searchbox').fill('u137');
  await card('Users')
    .getByRole('link', { name: `${MARKUP}u137` })
    .click();
  const history = card(`History of ${MARKUP}u137`).getByRole('listitem');
  await history.first().waitFor();
  expect((await history.allInnerTexts()).sort()).toEqual(
    tasteRows(137, 138)
      .map(([, item]) => MARKUP + item)
      .sort(),
  );

  await card('Recommendations').getByText(`Because of ${MARKUP}`).first().waitFor();
  const { items } = await (await fetch(`${url}/api/models/stars/recommendations?user=u137`)).json();
  expect(await card('Recommendations').locator('summary bdi').allInnerTexts()).toEqual(
    items.map(({ label }) => label),
  );
  await page.locator('details[open] li').first().waitFor();
  const terms = await page.locator('details[open] li > span').allInnerTexts();
  expect(terms.reduce((sum, term) => sum + Number(term), 0)).toBeCloseTo(items[0].score, 2);

  await page.getByRole('searchbox').fill('');
  await card('Users').getByText('The first 20.').waitFor();
  expect(await card('Users').locator('[aria-current=true]').innerText()).toContain('u137');
  await page.goto(`${url}/#/explore/stars?user=nobody`);
  await page.getByRole('alert').waitFor();
  expect(await page.getByRole('alert').allInnerTexts()).toEqual([expect.stringContaining('"nobody"')]);
  expect(await button('Try again').count()).toBe(0);
  allowRefusals();
});

test("shows a two-stage job's sources and feature weights, and the gate that it failed", async () => {
  expect((await run('submit', 'ranked.json')).stderr).toContain('The gate floor failed');
  const [{ id }] = (await (await fetch(`${url}/api/jobs?name=ranked`)).json()).jobs;
  const { evaluation, ranker, gates } = (await (await fetch(`${url}/api/jobs/${id}`)).json()).record;
  await page.goto(`${url}/#/jobs/${id}`);
  const text = await card('Each source alone').innerText();
  for (const name of Object.keys(evaluation.sources))
    expect(text).toContain(formatScore(evaluation.sources[name]['ndcg@30'], evaluation.intervals['ndcg@30']));
  expect(text).toContain(
    `Candidate recall ${formatWithInterval(evaluation.candidateRecall, evaluation.candidateRecallInterval)}`,
  );
  expect(await card('Feature weights').getByRole('listitem').first().innerText()).toContain(
    ranker.features[0].feature,
  );
  for (const name of ['Ranker', 'Each source alone'])
    await card(name)
      .getByRole('row', { name: new RegExp(`^${ranker.served} .* served$`) })
      .waitFor();

  await card('Gates')
    .getByRole('row', { name: /^floor failed/ })
    .waitFor();
  await page.setViewportSize({ width: 360, height: 700 });
  await card('Gates').getByRole('link', { name: 'See the rejected version' }).click();
  const { message } = gates.find(({ passed }) => !passed);
  await card('Versions').getByRole('cell', { name: message }).waitFor();
});

test('shows a record with no intervals, a schedule that cannot be read, and a version that cannot be loaded', async () => {
  const { record } = versions[0];
  const { metrics, baseline, testRows, testUsers, coldUsers, coldItems } = record.evaluation;
  const evaluation = { metrics, baseline, testRows, testUsers, coldUsers, coldItems };
  mkdirSync(path('.halfstep/runs/earlier'));
  writeJsonFile(path('.halfstep/runs/earlier/run.json'), {
    ...record,
    id: 'earlier',
    evaluation,
    evaluatedFit: undefined,
  });
  await page.goto(`${url}/#/jobs/earlier`);
  await card('Metrics')
    .getByRole('cell', { name: metrics['ndcg@30'].toFixed(4) })
    .waitFor();
  expect(await page.locator('main').innerText()).not.toMatch(/clear difference|undefined|NaN/);
  rmSync(path('.halfstep/runs/earlier'), { recursive: true });

  mkdirSync(path('.halfstep/schedules/empty'), { recursive: true });
  writeFileSync(path('.halfstep/schedules/empty/schedule.json'), '');
  await page.goto(`${url}/#/schedules`);
  await page.getByRole('alert').getByText('schedules/empty/schedule.json').waitFor();
  await fetch(`${url}/api/schedules/empty`, { method: 'DELETE' });

  const { id } = await json('submit', 'job.json', '--conf', 'name=lost', '--conf', 'publish.to=lost.csv');
  rmSync(path(`.halfstep/models/lost/${id}/model/model.json`));
  await fetch(`${url}/api/models/lost/recommendations?user=u1`);
  await page.goto(`${url}/#/models/lost`);
  await page.getByRole('alert').getByText(`the live version ${id} failed to load`).waitFor();
  rmSync(path('.halfstep/models/lost'), { recursive: true });
});

test('pauses a schedule, and fits every page into a narrow screen', async () => {
  await succeed('schedule', 'add', 'job.json', '--master', redis.url);
  await page.setViewportSize({ width: 360, height: 700 });
  await page.goto(`${url}/#/schedules`);
  await button('Pause').click();
  await page.getByRole('cell', { name: 'paused' }).waitFor();
  await page.getByRole('cell', { name: 'Last run' }).waitFor();
  for (const place of [
    '',
    'jobs',
    `jobs/${versions[1].id}`,
    'schedules',
    'models',
    'models/stars',
    'explore/stars?user=u1',
  ]) {
    await page.goto(`${url}/#/${place}`);
    await page.locator('.card').first().waitFor();
    await page.waitForFunction(() => !document.querySelector('.loading'));
    expect(await page.evaluate(() => document.documentElement.scrollWidth), place).toBe(360);
  }
});

test('signs in to the view that was asked for, and has a word for an empty home, an unknown job and a service that is gone', async () => {
  const ui = await serve(['ui', '--home', 'empty'], { HALFSTEP_TOKEN: TOKEN });
  await page.goto(`${ui.url}/#/jobs?state=failed`);
  await page.getByLabel('Token').fill('wrong');
  await button('Sign in').click();
  await page.getByRole('alert').filter({ hasText: 'not the token' }).waitFor();
  await page.getByLabel('Token').fill(TOKEN);
  await button('Sign in').click();
  await page.getByText('No job matches').waitFor();
  expect(page.url()).toBe(`${ui.url}/#/jobs?state=failed`);
  const empties = {
    Models: 'No model is live yet',
    Schedules: 'No schedules',
    Explore: 'No model is live yet',
    Jobs: 'No jobs yet',
  };
  for (const [name, text] of Object.entries(empties)) {
    await page.getByRole('navigation').getByRole('link', { name }).click();
    await page.getByText(text).waitFor();
  }
  await page.goto(`${ui.url}/#/jobs/no-such-job`);
  await page.getByRole('alert').filter({ hasText: 'no-such-job' }).waitFor();
  ui.child.kill('SIGKILL');
  await page.getByRole('alert').filter({ hasText: 'does not answer' }).waitFor();
  await button('Try again').waitFor();
  allowRefusals();
});

test("shows a long step's share and time left, in the list and on the job's page", async () => {
  const { id, record } = versions[0];
  const folder = path(`long/runs/${id}`);
  const running = { ...record, state: 'running', endedAt: undefined, pid: process.pid };
  const write = (stage: string, step: string, iterations: object[]) => {
    const stages = [{ stage, startedAt: record.startedAt }];
    const progress = { step, done: 40, total: 100, perSecond: 2 };
    writeJsonFile(`${folder}/run.json`, { ...running, stages, iterations, progress });
  };
  mkdirSync(folder, { recursive: true });
  write('load', 'reading', []);
  const ui = await serve(['ui', '--home', 'long']);
  await page.goto(`${ui.url}/#/jobs`);
  await page.getByRole('cell', { name: /load: reading 40%\s*30 s left in this step/ }).waitFor();
  await page.getByRole('link', { name: 'stars' }).click();
  await page.locator('.stats').getByText('Time left in this step').waitFor();
  write('fit', 'users 2', [{ seconds: 100, loss: 1 }]);
  await page.locator('.stats').getByText('1 of 3 iterations · solving users 40%').waitFor();
  await page.locator('.stats').getByText('2 min 10 s').waitFor();
});

test("shows each shard's memory, traffic and problem, on a wide screen and a narrow one", async () => {
  await page.goto(url);
  await card('Redis shards')
    .getByRole('row', { name: new RegExp(`:${redis.port} up .*B/s`) })
    .waitFor();
  const json = { cluster: SHARDED_STATUS, queuedJobs: 0, runningJobs: 0, problems: [SHARD_PROBLEM] };
  await page.route('**/api/cluster*', (route) => route.fulfill({ json }));
  for (const [width, figures] of [
    [1280, /300 MB of 900 MB\s+12 MB\/s\s+25 MB\/s\s+500 MB\s+700 MB/],
    [390, /300 MB of 900 MB · in 12 MB\/s · out 25 MB\/s/],
  ] as const) {
    await page.setViewportSize({ width, height: 800 });
    await card('Redis shards').getByRole('cell', { name: SHARD_PROBLEM }).waitFor();
    const text = await card('Redis shards').innerText();
    expect(text).toMatch(figures);
    expect(text).not.toMatch(/\b0 B/);
    const overflow = card('Redis shards')
      .locator('.scroll')
      .evaluate((box) => box.scrollWidth - box.clientWidth);
    expect(await overflow).toBe(0);
  }
});

// Last, since it stops Redis.
test("with Redis down, does not pass the driver's machine off as the cluster", async () => {
  await redis.stop();
  await page.goto(url);
  await page.getByText('unknown without Redis').first().waitFor();
  expect(await page.locator('.stats').innerText()).not.toContain('Cores');
});
