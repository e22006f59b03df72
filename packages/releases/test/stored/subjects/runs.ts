import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { listJobs, withApi, type Api } from '../api.ts';
import { interrupt, RATINGS, TWO_STAGE, writeJob } from '../jobs.ts';
import { halfstep, HERE } from '../library.ts';
import { command } from '../processes.ts';
import type { Subject } from '../subject.ts';

/** Records of runs that succeeded, failed and were stopped. Between them they hold most that a run can find. */
export const runs: Subject = {
  tolerance: 0,
  async store(folder) {
    const options = { ...HERE, home: join(folder, 'home') };
    const als = { rank: 2, maxIter: 1 };
    const whole = {
      ...TWO_STAGE,
      als,
      clean: { minUserCount: 3 },
      split: { by: 'userTime' },
      publish: { to: 'lists.csv', top: 1 },
    };
    await halfstep.submit(writeJob(folder, 'whole', whole), options);
    rmSync(join(folder, 'lists.csv'));
    const failed = writeJob(folder, 'failed', {
      name: 'failed',
      interactions: RATINGS,
      als,
      split: { by: 'user' },
      tune: { grid: { 'als.regParam': [0.1, 1] } },
      gates: { floor: 0.001 },
    });
    await assert.rejects(halfstep.submit(failed, options), { code: 'GATE_FAILED' });
    rmSync(join(options.home, 'models'), { recursive: true });
    const stopped = writeJob(folder, 'stopped', { interactions: RATINGS, als: { ...als, maxIter: 5 } });
    await interrupt(stopped, options.home, ({ type }) => type === 'iteration');
  },
  ask: (folder) =>
    withApi(folder, ['ui'], async (api) => {
      const jobs = await listJobs(api);
      const details = await Promise.all(jobs.map(async ({ id, name }) => [name, await askRun(api, id)]));
      const status: unknown = JSON.parse(
        await command(folder, ['status', '--home', 'home', '--format', 'json']),
      );
      return { jobs, status, ...Object.fromEntries(details) };
    }),
};

async function askRun(api: Api, id: string): Promise<object> {
  const { tasks } = await api.get<{ tasks: object[] }>(`jobs/${id}/timeline`);
  const { lines } = await api.get<{ lines: { at: string; level: string }[] }>(`jobs/${id}/logs`);
  return {
    job: await api.get(`jobs/${id}`),
    tasks: { count: tasks.length, first: tasks.at(0), last: tasks.at(-1) },
    // The log is made from the events when it is read, so it may be reworded or gain lines.
    log: Object.fromEntries(lines.map(({ at, level }) => [`${at} ${level}`, true])),
  };
}
