import { startRedis } from '@halfstep/cluster';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { FileTrap, type FileCall } from './faults/file-trap.ts';
import { startProxy } from './faults/proxy.ts';
import { startSlowWebhook } from './faults/slow-webhook.ts';
import { REJECTED, useNights } from './nights.ts';
import { until } from './rig.ts';

const { cli, home, write, night, api, model, read } = useNights();
const trap = new FileTrap(cli.path('faults'));
let redis: Awaited<ReturnType<typeof startRedis>>;
beforeAll(async () => void (redis = await startRedis({ password: 'redis-secret' })));
afterAll(() => redis.stop());

const swapOf = (file: string): FileCall => ({ call: 'renameSync', pattern: `/${file}$` });
const twoFiles = (name: string) => ({ publish: { to: [`${name}-a.csv`, `${name}-b.csv`] } });

async function startHeld(args: string[], call: FileCall) {
  trap.reset();
  const held = trap.hold(call);
  const command = cli.keep([...args, '--master', 'local'], trap.env);
  await held;
  return command;
}

async function crash(args: string[], call: FileCall) {
  const { child, ended } = await startHeld(args, call);
  child.kill('SIGKILL');
  await ended;
}

test('a job with no name says what it had published when a later swap fails', async () => {
  const webhook = await startSlowWebhook();
  onTestFinished(webhook.close);
  const job = write('nameless', { name: undefined, webhook: webhook.url, ...twoFiles('nameless') });
  const { ended } = await startHeld(['submit', job], swapOf('nameless-b.csv'));
  trap.release('fail');
  const [first, second] = ['a', 'b'].map((part) => cli.path(`nameless-${part}.csv`));
  const words = `${first} holds the new rows. ${second} holds the same rows as before.`;
  expect((await ended).stderr).toContain(words);
  const told = {
    published: [{ destination: first }],
    release: { destinations: [{ holds: 'new' }, { holds: 'old' }] },
  };
  expect(webhook.told).toMatchObject([{ ...told, text: expect.stringContaining(words) }]);
  expect((await api(`GET /api/jobs/${webhook.told[0].id}`)).json.record).toMatchObject(told);
});

test('a signal after --out was saved does not say that nothing changed', async () => {
  const proxy = await startProxy(`${redis.url}?key=saved`);
  onTestFinished(proxy.close);
  const staging = proxy.hold(/"rank"/);
  const job = write('saved', { name: undefined, publish: { to: proxy.url } });
  const { child, ended } = cli.keep(['submit', job, '--out', 'saved', '--master', 'local']);
  await staging;
  child.kill('SIGINT');
  const { code, stderr } = await ended;
  expect([code, stderr]).toEqual([
    130,
    expect.stringContaining(`The model was saved to ${cli.path('saved')}.`),
  ]);
  expect(stderr).not.toContain('unchanged');
});

test('an abort once the version is live changes nothing about the outcome', async () => {
  const stop = new AbortController();
  const onProgress = (event) => event.version?.isLive && stop.abort();
  expect(await night('late', {}, { signal: stop.signal, onProgress })).toMatchObject({ state: 'succeeded' });
  expect(stop.signal.aborted).toBe(true);
});

test('a rollback undoes a release that was cut, and goes no further back', async () => {
  const [first, second] = [await night('undo', twoFiles('undo')), await night('undo', twoFiles('undo'))];
  const rows = read('undo-a.csv');
  await crash(['submit', write('undo', twoFiles('undo'))], swapOf('undo-b.csv'));
  expect(read('undo-a.csv')).not.toBe(rows);
  expect((await cli.succeed('status')).stderr).toMatch(/undo: The release of version \S+ is unfinished/);
  expect((await api('GET /metrics')).text).toContain('halfstep_release_unfinished{name="undo"} 1');
  expect((await api('POST /api/models/undo/rollback')).json).toMatchObject({
    live: second.id,
    previous: first.id,
  });
  expect(read('undo-a.csv')).toBe(rows);
});

test('a destination that cannot be asked is unknown, and is not asked at every poll', async () => {
  const proxy = await startProxy(`${redis.url}?key=doubt`);
  onTestFinished(proxy.close);
  const settings = { publish: { to: [proxy.url, 'doubt.csv'] } };
  const { id } = await night('doubt', settings);
  await crash(['submit', write('doubt', settings)], {
    call: 'writeFileSync',
    pattern: '"halfstep-release"',
    nth: 2,
  });

  proxy.isDown = true;
  const { release } = await model('doubt');
  expect(release.destinations).toMatchObject([
    { holds: 'unknown', reason: expect.any(String) },
    { version: id },
  ]);
  const asked = proxy.connections;
  for (const path of ['/api/models', '/api/models/doubt', '/metrics', '/api/jobs']) await api(`GET ${path}`);
  expect(proxy.connections).toBe(asked);
  await expect(night('doubt', { publish: { to: 'doubt.csv' }, ...REJECTED })).rejects.toThrow(
    /stays live\..*The release of version \S+ is unfinished\..* holds is unknown/s,
  );

  proxy.isDown = false;
  write('doubt', settings);
  expect((await cli.succeed('models', 'show', 'doubt')).stderr).toContain(
    `holds version ${release.version}.`,
  );
  expect((await night('doubt', settings)).warnings.join()).toContain('was finished first');
});

test('under a driver a run has one outcome, through a death between swaps, a forced kill and a full disk', async () => {
  const webhook = await startSlowWebhook();
  onTestFinished(webhook.close);
  const master = ['--master', redis.url];
  trap.reset();
  cli.keep(['worker', ...master, '--cores', '1']);
  const driver = await cli.serve(['driver', ...master], trap.env);
  const [held, posted] = [trap.hold(swapOf('driven-b.csv')), webhook.hold()];
  const job = write('driven', { webhook: webhook.url, ...twoFiles('driven') });
  const queue = async () =>
    (await cli.succeed('submit', job, '--deploy-mode', 'cluster', ...master)).stdout.trim();
  const id = await queue();
  await held;
  process.kill(trap.worker, 'SIGKILL');
  await posted;

  // A process that is stopped cannot end by itself, so the driver has to use force.
  process.kill(trap.worker, 'SIGSTOP');
  expect((await cli.json('kill', id, ...master)).state).toBe('succeeded');
  expect(webhook.told).toMatchObject([{ state: 'succeeded' }]);
  expect(await model('driven')).toMatchObject({ live: id, release: { state: 'finished' } });
  expect(read('driven-a.csv')).toBe(read('driven-b.csv'));

  trap.reset();
  const heldAgain = trap.hold(swapOf('driven-b.csv'));
  const next = await queue();
  await heldAgain;
  trap.fillDisk(home);
  trap.release('fail');
  await until(() => driver.output.stderr.includes('the disk is full'));
  trap.freeDisk();
  await until(async () => (await driver.get(`/api/jobs/${next}`)).endedAt);
  expect((await driver.get(`/api/jobs/${next}`)).error.message).toContain(
    `driven-a.csv holds version ${next}`,
  );
  expect(webhook.told).toMatchObject([{ id }, { id: next, state: 'failed' }]);
});
