import { mkdtempSync, writeFileSync } from 'node:fs';
import { expect } from 'vitest';
import { until } from './cluster-fit.ts';
import type { Rig } from './cluster-rig.ts';

/** Runs the command line against one master. */
export function userOf(rig: Rig, master: string) {
  const env = { HALFSTEP_MASTER: master };
  const run = (...args: string[]) => rig.run(args, env);
  const json = async (...args: string[]) =>
    JSON.parse((await run(...args, '--format', 'json').succeeds()).stdout);
  const job = { name: 'tiny', interactions: 'ratings.csv', als: { rank: 2, numBlocks: 2, maxIter: 1 } };
  writeFileSync(rig.path('tiny.json'), JSON.stringify(job));
  return {
    run,
    json,
    addWorkers: (count: number) =>
      Promise.all(Array.from({ length: count }, () => rig.addWorker('512m', env))),

    async startDriver() {
      const driver = run('driver', '--port', '0', '--home', mkdtempSync(rig.path('driver-')));
      await until(() => driver.stdout.includes('\n') || !driver.running).toBe(true);
      expect(driver.running, driver.stderr).toBe(true);
      const url = /http:\S+/.exec(driver.stdout)![0].replace(/\/$/, '');
      const get = (path: string) => fetch(url + path).then((response) => response.json());
      return {
        command: driver,
        /** The driver must take a job from the command line and run it, and then fire a schedule. */
        async expectToServe(through = master) {
          const { json } = userOf(rig, through);
          const record = await json('submit', 'tiny.json', '--deploy-mode', 'cluster', '--wait');
          expect(record.state).toBe('succeeded');
          await json(
            'schedule',
            'add',
            'tiny.json',
            '--conf',
            'name=timed',
            '--conf',
            'schedule.cron=* * * * * *',
          );
          const states = async () => (await get('/api/jobs?name=timed')).jobs.map(({ state }) => state);
          await until(states).toContain('succeeded');
        },
      };
    },
  };
}
