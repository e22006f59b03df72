// Times the driver's HTTP API under a steady load: at rest, across model swaps, and during a fit.
import { execFile, spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { Agent, get } from 'node:http';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { promisify } from 'node:util';
import { startRedis } from '../../cluster/src/index.ts';
import { packageRoot } from '../../kernel/src/index.ts';
import { scratchPath, workloadFile } from '../harness/processes.mts';

const [RATE, PAGE_RATE, SECONDS, PAST_RUNS] = [200, 5, 8, 1000];

interface Answer {
  readonly milliseconds: number;
  readonly isOk: boolean;
  readonly version?: string;
}

const [home, job, bin] = [
  scratchPath('home'),
  scratchPath('job.json'),
  join(packageRoot(), 'bin/halfstep.js'),
];
const agent = new Agent({ keepAlive: true });
const children: ChildProcess[] = [];
const halfstep = async (...args: string[]): Promise<string> =>
  (await promisify(execFile)(process.execPath, [bin, ...args, '--home', home])).stdout;

function start(...args: string[]): ChildProcess {
  children.push(
    spawn(process.execPath, [bin, ...args, '--home', home, '--quiet'], {
      stdio: ['ignore', 'pipe', 'inherit'],
    }),
  );
  return children[children.length - 1];
}

/** Open loop: each request is timed from when it was due, whatever became of those before it. */
async function load(rate: number, urlOf: (index: number) => string, seconds = SECONDS): Promise<Answer[]> {
  const began = performance.now();
  const answers: Promise<Answer>[] = [];
  for (let index = 0; index < rate * seconds; index++) {
    const due = began + (1000 * index) / rate;
    while (performance.now() < due) await delay(due - performance.now());
    answers.push(
      new Promise((settle) => {
        get(urlOf(index), { agent }, async (response) => {
          const body = (await response.toArray()).join('');
          const version = /^\{"version":"([^"]*)"/.exec(body)?.[1];
          settle({ milliseconds: performance.now() - due, isOk: response.statusCode === 200, version });
        }).on('error', () => settle({ milliseconds: performance.now() - due, isOk: false }));
      }),
    );
  }
  return Promise.all(answers);
}

function summary(answers: readonly Answer[]): Record<string, number> {
  const times = answers.map(({ milliseconds }) => milliseconds).sort((left, right) => left - right);
  const at = (share: number): number => Number(times[Math.ceil(share * times.length) - 1].toFixed(1));
  const versions = new Set(answers.flatMap(({ version }) => version ?? [])).size;
  const errors = answers.filter(({ isOk }) => !isOk).length;
  return { requests: times.length, errors, versions, 'p50 ms': at(0.5), 'p99 ms': at(0.99), 'max ms': at(1) };
}

const redis = await startRedis();
try {
  const als = { implicitPrefs: true, rank: 50, alpha: 40, regParam: 0.5, maxIter: 2 };
  writeFileSync(job, JSON.stringify({ name: 'stars', interactions: workloadFile('stars'), als }));
  await halfstep('submit', job, '--master', 'local[*]');
  const record = JSON.parse(await halfstep('submit', job, '--master', 'local[*]', '--format', 'json'));
  console.log(record.kernel, record.counts);
  for (let run = 0; run < PAST_RUNS; run++) {
    const id = `20240101-000000-${run}`;
    mkdirSync(join(home, 'runs', id));
    writeFileSync(join(home, 'runs', id, 'run.json'), JSON.stringify({ ...record, id }, null, 2));
  }
  const master = ['--master', redis.url];
  start('worker', '--cores', '1', ...master);
  const [line] = await once(
    start('driver', '--port', '0', ...master).stdout as NodeJS.ReadableStream,
    'data',
  );
  const url = String(line).trim().replace('Listening on ', '');
  const call = async (
    path: string,
    init?: RequestInit,
  ): Promise<{ users: { user: string }[]; progress?: { done: number } }> => {
    const response = await fetch(`${url}/api/${path}`, init);
    if (!response.ok) throw new Error(await response.text());
    return response.json();
  };
  const { users } = await call('models/stars/users?n=1000');
  const top = (index: number): string =>
    `${url}/api/models/stars/recommendations?n=30&user=${encodeURIComponent(users[index % users.length].user)}`;
  const jobList = (): string => `${url}/api/jobs`;
  await load(RATE, top, 2);

  const results: Record<string, object> = {};
  results['health, as a control'] = summary(await load(RATE, () => `${url}/health`, SECONDS / 2));
  results['top 30'] = summary(await load(RATE, top));
  const swap = delay(1000).then(() => call('models/stars/rollback', { method: 'POST' }));
  results['top 30, across a swap'] = summary((await Promise.all([load(RATE, top), swap]))[0]);
  results['job list'] = summary(await load(PAGE_RATE, jobList, SECONDS / 2));

  const id = (
    await halfstep('submit', job, '--deploy-mode', 'cluster', '--conf', 'als.maxIter=1000', ...master)
  ).trim();
  while (!(await call(`jobs/${id}`)).progress?.done) await delay(100);
  const [lists, pages] = await Promise.all([load(RATE, top), load(PAGE_RATE, jobList)]);
  if (!(await call(`jobs/${id}`)).progress) throw new Error('The fit ended before the load did.');
  results['top 30, during a fit'] = summary(lists);
  results['job list, during a fit'] = summary(pages);
  console.table(results);
} finally {
  await Promise.all(children.map((child) => child.kill() && once(child, 'exit')));
  await redis.stop();
  agent.destroy();
}
