import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { startRedis } from '@halfstep/cluster';
import { expect, onTestFinished, test } from 'vitest';
import { Home } from '../../pipeline/src/index.ts';
import { LEAST_CAP_BYTES, MB, memoryBudget, withLimits } from '../../resources/src/index.ts';
import { longestHeldText } from '../../tables/src/connectors/files/text-file.ts';
import { limitsOf, overdraftWarning } from '../src/limits.ts';
import { csvOf, send, tasteRows, until, useServices } from './rig.ts';

const cli = useServices();
const home = new Home('home');

test("the jobs and the driver share the driver's cap, and none gets less than a process needs", async () => {
  await withLimits({ memory: '1200m' }, async () => {
    const hosts = [undefined, 1, 2, 8].map((concurrency) => ({ home, concurrency }));
    expect(hosts.map((host) => limitsOf(host).memory)).toEqual([
      1200 * MB,
      600 * MB,
      400 * MB,
      LEAST_CAP_BYTES,
    ]);
    expect(hosts.map(overdraftWarning)).toEqual([
      ...[undefined, undefined, undefined],
      expect.stringContaining('Raise --memory to 2304m, or lower --concurrency'),
    ]);
  });
});

test('a refusal under a share names a --memory whose share is enough', async () => {
  const askUnder = async (memory: string) =>
    withLimits(await withLimits({ memory }, async () => limitsOf({ home, concurrency: 2 })), async () =>
      memoryBudget.require(200 * MB, 'It'),
    );
  const { message } = await askUnder('900m').catch((error) => error);
  expect(message).toContain("the cap is 300 MB, one of the driver's 3 shares");
  await askUnder(/--memory to (\w+)/.exec(message)![1]);
});

test.runIf(existsSync('/proc/self/oom_score_adj'))(
  "a job's process holds to its share, is the kernel's first choice, and dies without the driver",
  async () => {
    const redis = await startRedis();
    onTestFinished(() => redis.stop());
    const master = ['--master', redis.url];
    const driver = await cli.serve(['driver', ...master, '--memory', '900m', '--allow-folder', '.']);
    const submit = async (text: string) =>
      (await send(driver.url, 'POST /api/jobs', { body: { text } })).json.id;
    const jobWhen = (id: string, check: (job) => unknown) =>
      until(() => driver.get(`/api/jobs/${id}`).then((job) => check(job) && job));
    const scoreOf = (pid: number | string) => Number(readFileSync(`/proc/${pid}/oom_score_adj`, 'utf8'));

    writeFileSync(cli.path('rows.csv'), csvOf(tasteRows(0, 100)));
    const id = await submit('interactions: rows.csv\nals: { rank: 4, maxIter: 1 }');
    const { pid } = (await jobWhen(id, ({ waiting }) => waiting?.includes('No workers'))).record;
    expect([scoreOf(pid), scoreOf(driver.child.pid!)]).toEqual([1000, scoreOf('self')]);
    process.kill(pid, 'SIGKILL');
    cli.keep(['worker', ...master, '--cores', '1', '--quiet']);
    expect(await jobWhen(id, ({ endedAt }) => endedAt)).toMatchObject({ state: 'succeeded' });

    // A refusal of a long line is the quickest thing that shows the cap of the process that read it.
    const longest = await withLimits({ memory: '300m' }, async () => longestHeldText());
    writeFileSync(cli.path('long.csv'), csvOf([['u'.repeat(1.1 * longest), 'i1']]));
    const { error } = await jobWhen(await submit('interactions: long.csv'), ({ endedAt }) => endedAt);
    expect(error.message).toContain(`a line of over ${longest.toLocaleString('en-US')} characters`);
  },
);
