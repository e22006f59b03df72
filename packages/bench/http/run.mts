// Times the HTTP API under a steady load and at saturation: each kind of list, a refresh, a swap, and during a fit.
// Arguments: `gowalla` for real ratings in place of the stars workload; `two-stage` for a model with a ranker.
import { mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { startRedis } from '../../cluster/src/index.ts';
import { writeItemTable } from '../harness/item-table.mts';
import { realData, scratchPath, workloadFile } from '../harness/processes.mts';
import { saturation, steadyLoad, summary, type Call } from './load.mts';
import { call, command, HOME, serve, start, stopAll } from './service.mts';

const [RATE, PAGE_RATE, SECONDS, PAST_RUNS] = [200, 5, 10, 1000];
const hasRanker = process.argv.includes('two-stage');
const interactions = process.argv.includes('gowalla')
  ? realData('gowalla/train.csv.gz')
  : workloadFile('stars');
const [job, items, recalled] = ['job.json', 'items.csv', 'recalled.txt'].map(scratchPath);
const during = (seconds: number) => (elapsed: number) => elapsed < seconds;

function writeJob(refresh: string): void {
  const table = {
    source: items,
    text: ['description'],
    categorical: ['shelf', 'product'],
    where: 'in_stock',
    refresh,
  };
  const als = { implicitPrefs: true, rank: 50, alpha: 40, regParam: 0.5, maxIter: 22 };
  const ranker = hasRanker ? {} : undefined;
  writeFileSync(
    job,
    JSON.stringify({ name: 'stars', interactions, items: table, als, ranker, publish: { block: recalled } }),
  );
}

const redis = await startRedis();
try {
  const columns = `, 's' || hash(item, 1) % 100 AS shelf, hash(item, 2) % 2 = 0 AS on_sale,
    'p' || hash(item, 3) % 100000 AS product, hash(item, 4) % 10 > 0 AS in_stock`;
  await writeItemTable(interactions, items, columns);
  writeFileSync(recalled, '');
  // The first version refreshes without a pause, and goes live by the rollback below.
  writeJob('1s');
  await command('submit', job, '--master', 'local[*]');
  writeJob('1h');
  const record = JSON.parse(await command('submit', job, '--master', 'local[*]', '--format', 'json'));
  console.log(record.kernel, record.counts, record.ranker?.served ?? '');
  for (let run = 0; run < PAST_RUNS; run++) {
    const id = `20240101-000000-${run}`;
    mkdirSync(join(HOME, 'runs', id));
    writeFileSync(join(HOME, 'runs', id, 'run.json'), JSON.stringify({ ...record, id }, null, 2));
  }
  const master = ['--master', redis.url];
  start('worker', '--cores', '1', ...master);
  const { url } = await serve('driver', ...master);
  const model = `${url}/api/models/stars`;
  const users = (await call<{ users: { user: string }[] }>(`${model}/users?n=1000`)).users.map(
    ({ user }) => user,
  );
  const itemsIn = async (route: string): Promise<string[]> =>
    (await call<{ items: { item: string }[] }>(`${model}/${route}`)).items.map(({ item }) => item);
  const taken: string[] = [];
  for (const user of users) taken.push(...(await itemsIn(`history?n=50&user=${user}`)));
  const userAt = (index: number): string => users[index % users.length];
  const top =
    (more: (index: number) => string = () => '') =>
    (index: number): Call => ({ url: `${model}/recommendations?n=30&user=${userAt(index)}${more(index)}` });
  const foldIn =
    (isKnown: boolean) =>
    (index: number): Call => {
      const start = (index * 50) % (taken.length - 50);
      const history = taken.slice(start, start + 50).map((item) => ({ item, time: Date.now() }));
      return {
        url: `${model}/fold-in`,
        body: JSON.stringify({ n: 30, history, user: isKnown ? userAt(index + 7) : undefined }),
      };
    };
  const kinds: Record<string, (index: number) => Call> = {
    '/health, as a control': () => ({ url: `${url}/health` }),
    'top 30': top(),
    'a filter that keeps 1%': top((index) => `&filter=shelf=s${index % 100}`),
    'a filter that keeps 50%': top((index) => `&filter=on_sale=${index % 2 === 0}`),
    'one of each product': top(() => '&maxPer=product=1'),
    'a fold-in of 50 events': foldIn(false),
    'a known user and 50 events': foldIn(true),
  };
  type Serving = { serving: { state: string; refresh: { succeededAt?: string; problem?: string } } };
  while (!(await call<Serving>(model)).serving.refresh.succeededAt) await delay(200);
  // A refresh that outlasted the first load is followed by another.
  await delay(SECONDS * 1000);

  const results: Record<string, object> = {};
  let rate = RATE;
  for (const [name, callOf] of Object.entries(kinds)) {
    await saturation(callOf, 1);
    const most = await saturation(callOf, SECONDS / 2);
    // Past saturation a queue only grows, so a slow model is timed at half of what it can take.
    const offered = hasRanker ? Math.min(RATE, Math.floor(most / 2)) : RATE;
    rate = Math.min(rate, offered);
    results[name] = {
      'a second': offered,
      ...summary(await steadyLoad(offered, callOf, during(SECONDS))),
      'saturates at': most,
    };
  }

  const mixed = (index: number): Call => Object.values(kinds)[1 + (index % 6)](Math.floor(index / 6));
  const across = async (name: string, change: () => Promise<unknown>): Promise<void> => {
    let isDone = false;
    const changing = delay(1000)
      .then(change)
      .then(() => delay(1000))
      .finally(() => (isDone = true));
    const [answers] = await Promise.all([steadyLoad(rate, mixed, () => !isDone), changing]);
    results[name] = { 'a second': rate, ...summary(answers) };
  };
  await across('all kinds, across a swap', () => call(`${model}/rollback`, { method: 'POST' }));
  const [first] = await itemsIn(`recommendations?user=${users[0]}`);
  await across('all kinds, across a refresh', async () => {
    writeFileSync(`${recalled}.part`, first);
    renameSync(`${recalled}.part`, recalled);
    while ((await itemsIn(`recommendations?user=${users[0]}`)).includes(first)) await delay(200);
  });
  const { problem } = (await call<Serving>(model)).serving.refresh;
  if (problem) throw new Error(problem);

  await call(`${model}/promote`, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ version: record.id }),
  });
  const jobList = (): Call => ({ url: `${url}/api/jobs` });
  const id = (
    await command('submit', job, '--deploy-mode', 'cluster', '--conf', 'als.maxIter=1000', ...master)
  ).trim();
  const progress = async (): Promise<number | undefined> =>
    (await call<{ progress?: { done: number } }>(`${url}/api/jobs/${id}`)).progress?.done;
  while (!(await progress())) await delay(100);
  const [lists, pages] = await Promise.all([
    steadyLoad(rate, top(), during(SECONDS)),
    steadyLoad(PAGE_RATE, jobList, during(SECONDS)),
  ]);
  if (!(await progress())) throw new Error('The fit ended before the load did.');
  results['top 30, during a fit'] = { 'a second': rate, ...summary(lists) };
  results['job list, during a fit'] = { 'a second': PAGE_RATE, ...summary(pages) };
  console.table(results);
} finally {
  await stopAll();
  await redis.stop();
}
