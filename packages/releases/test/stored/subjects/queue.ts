import assert from 'node:assert/strict';
import { existsSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { listJobs, withApi, type Api, type JobSummary } from '../api.ts';
import { RATINGS, writeJob } from '../jobs.ts';
import { readJson, writeJson } from '../json-files.ts';
import { command, commandLine, waitFor, withServer } from '../processes.ts';
import { briefly, readPublished } from '../published.ts';
import { dumpKeys, restoreKeys, withRedis, type RedisDump } from '../redis.ts';
import { SCORE_TOLERANCE, type Subject } from '../subject.ts';

/** Long enough to add a schedule and stop the driver, on a busy machine. */
const DUE_IN_MS = 15_000;
/** Asia/Taipei has no summer time. */
const TAIPEI_MS = 8 * 3600 * 1000;

/** Each of these must run once a driver is back. */
const OWED = ['interrupted', 'queued', 'overdue'];

interface Schedule {
  readonly name: string;
  readonly cron: string;
  readonly tz: string;
  readonly paused: boolean;
  readonly nextRunAt?: string;
}

function jobOf(name: string, seed: number): object {
  return {
    name,
    interactions: RATINGS,
    als: { rank: 2, maxIter: 2, seed },
    publish: { to: `${name}.jsonl`, top: 1 },
  };
}

function driverOf(folder: string, master: string): string[] {
  return [
    'driver',
    '--master',
    master,
    '--allow-folder',
    folder,
    '--allow-folder',
    join(dirname(folder), 'inputs'),
  ];
}

/** Once a year, at this moment. After it the schedule is due on any date, and so a test never depends on today's. */
function yearlyAt(moment: number): object {
  const time = new Date(moment + TAIPEI_MS);
  const fields = [
    time.getUTCSeconds(),
    time.getUTCMinutes(),
    time.getUTCHours(),
    time.getUTCDate(),
    time.getUTCMonth() + 1,
  ];
  return { cron: `${fields.join(' ')} *`, tz: 'Asia/Taipei' };
}

/** The home and the Redis of a driver that was stopped for an upgrade, with work still to do. */
export const queue: Subject = {
  tolerance: SCORE_TOLERANCE,
  store: (folder) =>
    withRedis(folder, async (master, redis) => {
      // With no worker the first job waits, and the second stays queued behind it.
      const dueAt = await withApi(
        folder,
        [...driverOf(folder, master), '--concurrency', '1'],
        async (api) => {
          const run = (...args: string[]): Promise<string> => command(folder, [...args, '--master', master]);
          await waitFor(
            'the driver to lead',
            async () => (await api.get<{ role: string }>('info')).role === 'leader',
          );

          // This would be due every minute, were it not paused.
          const interrupted = { ...jobOf('interrupted', 1), schedule: { cron: '* * * * *' } };
          await run('schedule', 'add', writeJob(folder, 'job', interrupted));
          await api.post('schedules/interrupted/run');
          await waitFor('the first job to wait', async () =>
            (await listJobs(api)).some(({ waiting }) => waiting),
          );
          await api.post('schedules/interrupted/pause');

          const queued = writeJob(folder, 'job', jobOf('queued', 2));
          await run(
            'submit',
            queued,
            '--deploy-mode',
            'cluster',
            '--conf',
            'als.rank=3',
            '--out',
            'queued-model',
          );

          const moment = Date.now() + DUE_IN_MS;
          const overdue = { ...jobOf('overdue', 3), schedule: yearlyAt(moment) };
          await api.post('schedules', { text: JSON.stringify(overdue), conf: ['als.regParam=0.4'] });
          await waitFor(
            'the schedule to reach Redis',
            async () => (await redis.keys('*overdue*')).length > 0,
          );
          assert.equal((await listJobs(api)).length, 2, 'A schedule fired before its pause. Record again.');
          return moment;
        },
      );
      assert.ok(
        Date.now() < dueAt - 1000,
        'The schedule fell due before the driver had stopped. Record again.',
      );
      rmSync(join(folder, 'job.json'));
      writeJson(join(folder, 'redis.json'), await dumpKeys(redis));
      await waitFor('the schedule to fall due', () => Date.now() > dueAt);
    }),
  async ask(folder) {
    const before = await withApi(folder, ['ui'], async (api) => ({
      jobs: (await listJobs(api)).map(({ id, name, state, submittedAt }) => ({
        id,
        name,
        state,
        submittedAt,
      })),
      schedules: await listSchedules(api),
    }));
    const after = await withRedis(folder, async (master, redis) => {
      await restoreKeys(redis, readJson<RedisDump>(join(folder, 'redis.json')));
      const worker = commandLine(['worker', '--master', master, '--cores', '1']);
      return withServer(folder, worker, /./, () =>
        withApi(folder, driverOf(folder, master), (api) => askDriver(api, folder, before.jobs)),
      );
    });
    return { before, after };
  },
};

async function listSchedules(api: Api): Promise<object[]> {
  const { schedules } = await api.get<{ schedules: Schedule[] }>('schedules');
  return schedules.map(({ name, cron, tz, paused, nextRunAt }) => ({
    name,
    cron,
    tz,
    paused,
    nextRunAt: nextRunAt ?? null,
  }));
}

async function askDriver(
  api: Api,
  folder: string,
  stored: readonly Pick<JobSummary, 'id'>[],
): Promise<object> {
  const jobs = await waitFor(`the jobs ${OWED.join(', ')} to end`, async () => {
    const all = await listJobs(api);
    return OWED.every((name) => all.some((job) => job.name === name && job.endedAt)) && all;
  });
  const outcomeOf = (name: string): object => {
    const { id, state, error } = jobs.findLast((job) => job.name === name) as JobSummary;
    assert.equal(state, 'succeeded', `The job "${name}" ended as ${state}: ${JSON.stringify(error)}`);
    return {
      keptItsId: stored.some((job) => job.id === id),
      published: briefly(readPublished(join(folder, `${name}.jsonl`))),
    };
  };
  return {
    ...Object.fromEntries(OWED.map((name) => [name, outcomeOf(name)])),
    savedItsModel: existsSync(join(folder, 'queued-model', 'model.json')),
    runsOfPausedSchedule: jobs.filter(({ name }) => name === 'interrupted').length,
  };
}
