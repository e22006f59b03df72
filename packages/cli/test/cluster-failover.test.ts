import { rmSync, writeFileSync } from 'node:fs';
import { readClusterStatus } from '@halfstep/cluster';
import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import type { Deployment } from '../../cluster/test/deployments/deployment.ts';
import { forThisTest } from '../../cluster/test/deployments/for-this-test.ts';
import { Sentinel, SENTINEL_NAME } from '../../cluster/test/deployments/sentinel.ts';
import type { Server } from '../../cluster/test/deployments/server.ts';
import { Sharded } from '../../cluster/test/deployments/sharded.ts';
import { StableAddress } from '../../cluster/test/deployments/stable-address.ts';
import { afterIteration, data, fitOn, once, until } from './cluster-fit.ts';
import { type Command, Rig } from './cluster-rig.ts';
import { userOf } from './cluster-user.ts';

const CONTROL_KEY = 'halfstep:{halfstep}:workers';

let rig: Rig;
let expected: string;

const countIn = (server: Server, field: string) => Number(/=(\d+)/.exec(server.info(field) ?? '=0')![1]);
const errors = (server: Server, code: string) => countIn(server, `errorstat_${code}`);
/** Replication resets no counter, and a replica is never read, so this is what clients fetched from a primary. */
const reads = (server: Server) =>
  ['get', 'getrange'].reduce((sum, name) => sum + countIn(server, `cmdstat_${name}`), 0);
const shardsByRole = (cluster: Sharded) => {
  const control = cluster.ownerOf(CONTROL_KEY);
  return { control, other: cluster.primaries().find((server) => server !== control)! };
};

/** The strike's own promise is awaited too, so that its failure is the test's. */
async function fitThrough({ url }: Deployment, strike, { after = 5, onEvent = () => undefined } = {}) {
  let struck;
  const strikeOnce = afterIteration(after, () => (struck = Promise.resolve(strike())));
  const result = await fitOn(rig, url, (event) => (strikeOnce(event), onEvent(event)));
  expect(struck).toBeDefined();
  await struck;
  expect(result.digest).toBe(expected);
  return result;
}

async function expectAllAtWork({ url }: Deployment, workers: Command[]) {
  const pids = async () =>
    (await readClusterStatus(url)).workers.map(({ name }) => Number(name.split(':').at(-1)));
  await until(() => pids().then((all) => all.sort(), String)).toEqual(workers.map(({ pid }) => pid).sort());
}

beforeAll(async () => {
  rig = await Rig.start();
  rig.writeRatings('ratings.csv', data);
  expected = (await fitOn(rig, 'local[2]')).digest;
});
beforeEach(() => rmSync(rig.path('home', 'checkpoints'), { recursive: true, force: true }));
afterAll(() => rig.close());

describe('on three shards', () => {
  let cluster: Sharded;
  let lone: Sharded;
  let workers: Command[];

  beforeAll(async () => {
    [cluster, lone] = await Promise.all([Sharded.start(), Sharded.start({ shards: 1 })]);
    workers = await userOf(rig, cluster.url).addWorkers(2);
  });
  afterAll(() => rig.killAll().then(() => Promise.all([cluster.stop(), lone.stop()])));

  test('the data spreads evenly, the bits are those of one shard, and no key is left', async () => {
    const countOnEach = (pattern) =>
      cluster.servers.map((server) => server.ask('KEYS', pattern).match(/.+/g)?.length ?? 0);
    let [blocks, factors] = [];
    await fitThrough(cluster, () => {
      [blocks, factors] = ['*:data:*-ratings*', '*:data:items-????????-*'].map(countOnEach);
    });
    expect(Math.min(...blocks, ...factors)).toBeGreaterThan(0);
    expect(Math.max(...factors) - Math.min(...factors), `${factors}`).toBeLessThanOrEqual(2);
    expect(Math.max(...blocks) - Math.min(...blocks), `${blocks}`).toBeLessThanOrEqual(4);
    expect(cluster.keys('*:job*')).toEqual([]);

    const [worker] = await userOf(rig, lone.url).addWorkers(1);
    expect((await fitOn(rig, lone.url)).digest).toBe(expected);
    worker.signal('SIGTERM');
    await worker.succeeds();
    expect(lone.keys()).toEqual([]);
  });

  test("a killed driver's keys expire on every shard", async () => {
    const driver = rig.run(
      ['train', 'ratings.csv', '--out', 'never', '--num-blocks', '6', '--max-iter', '100000'],
      {
        HALFSTEP_MASTER: cluster.url,
        HALFSTEP_KEY_TIMEOUT: '2',
      },
    );
    await driver.says('Iteration 3/');
    driver.signal('SIGKILL');
    for (const server of cluster.servers) expect(server.ask('KEYS', '*:data:*')).not.toBe('');
    await until(() => cluster.keys('*:job*')).toEqual([]);
  });

  test.each(['control', 'other'])('the %s shard restarts empty', async (role) => {
    // Workers may hold all that they need, but the checkpoint that follows this iteration reads every shard.
    const { of } = await fitThrough(cluster, shardsByRole(cluster)[role].restart, { after: 6 });
    expect(of('resume').at(-1)).toMatchObject({ iteration: 3 });
    await expectAllAtWork(cluster, workers);
    await until(() => cluster.keys('*:job*')).toEqual([]);
  });

  test('a shard that stays down is named, a new driver waits for it, and the fit goes on when it is back', async () => {
    // The one in the address stays up, or status could reach nothing.
    const down = cluster.servers.slice(1).find((server) => server !== cluster.ownerOf(CONTROL_KEY))!;
    const address = `127.0.0.1:${down.port}`;
    let status, driver, submit;
    writeFileSync(rig.path('job.yaml'), 'interactions: ratings.csv');
    const stopOnceWaiting = (command) =>
      command.says(`${address} of Redis`).then(() => (command.signal('SIGTERM'), command.exited));
    const askAndMend = once(
      ({ type, message }) => type === 'waiting' && message.includes(address),
      () => {
        const { run } = userOf(rig, cluster.url);
        submit = run('submit', 'job.yaml', '--deploy-mode', 'cluster');
        [status, driver] = [run('status', '--format', 'table'), run('driver', '--port', '0')];
        void Promise.all([status.exited, submit.exited, stopOnceWaiting(driver)]).finally(down.restart);
      },
    );
    await fitThrough(cluster, down.kill, { onEvent: askAndMend });
    expect(status.stdout + status.stderr).toMatch(new RegExp(`${address}.*does not answer`));
    expect(submit.stderr).toMatch(new RegExp(`${address}.*does not answer`));
    expect(status.stderr).not.toContain('No driver is running');
    await driver.succeeds();
  });

  test('slots move mid-fit, the control slot too, and stay half moved for a while', async () => {
    const { control, other } = shardsByRole(cluster);
    const third = cluster.servers.find((server) => server !== control && server !== other)!;
    for (const server of cluster.servers) server.ask('CONFIG', 'RESETSTAT');
    let finishData;
    await fitThrough(
      cluster,
      async () => {
        const keys = other.ask('KEYS', '*:data:*').split('\n');
        const oneForEachSlot = new Map(keys.map((key) => [cluster.slotOf(key), key]));
        finishData = [...oneForEachSlot.values()].map((key) => cluster.startMoving(key, third));
        const finishControl = cluster.startMoving(CONTROL_KEY, other);
        // Scripts of several keys cannot run in a half-moved slot, so the fit may need this move to end.
        await until(() => errors(control, 'ASK')).toBeGreaterThan(10);
        finishControl();
      },
      { onEvent: afterIteration(9, () => finishData.forEach((finish) => finish())) },
    );
    expect(cluster.ownerOf(CONTROL_KEY)).toBe(other);
    expect(errors(other, 'ASK')).toBeGreaterThan(0);
    expect(errors(control, 'MOVED')).toBeGreaterThan(0);
    await expectAllAtWork(cluster, workers);
    await until(() => cluster.keys('*:job*')).toEqual([]);
  });
});

test('a shard of data fails over, then that of the control keys, and the driver still serves', async () => {
  const cluster = await forThisTest(Sharded.start({ replicas: true, password: 'secret' }));
  onTestFinished(() => rig.killAll());
  const { control, other } = shardsByRole(cluster);
  const survivor = cluster.primaries().find((server) => server !== control && server !== other)!;
  // The node in everyone's address is the first to fail, and it stays down.
  const user = userOf(rig, other.url);
  const [workers, driver] = await Promise.all([user.addWorkers(2), user.startDriver()]);
  const url = `${other.url}?fallback=127.0.0.1:${survivor.port}`;
  for (const primary of [other, control]) {
    const replica = await cluster.replicaOf(primary);
    await fitThrough({ url }, primary.kill);
    expect(replica.info('role')).toBe('master');
    expect(reads(replica)).toBeGreaterThan(0);
    await expectAllAtWork({ url }, workers);
    await until(() => cluster.keys('*:job:*')).toEqual([]);
  }
  await until(() => cluster.ownerOf(CONTROL_KEY).ask('PUBSUB', 'CHANNELS', '*driver*')).not.toBe('');
  await driver.expectToServe(survivor.url);

  await Promise.all(cluster.servers.map((server) => server.kill()));
  for (const command of [workers[0], driver.command]) {
    command.signal('SIGTERM');
    expect((await command.succeeds()).stderr).not.toMatch(/Unhandled|secret/);
  }
});

test('the primary is demoted behind a stable address, under a fit and under the driver', async () => {
  const redis = await forThisTest(StableAddress.start());
  onTestFinished(() => rig.killAll());
  const user = userOf(rig, redis.url);
  const [workers, driver] = await Promise.all([user.addWorkers(2), user.startDriver()]);
  await fitThrough(redis, () => redis.demote());
  const [demoted, promoted] = redis.servers;
  expect(errors(demoted, 'READONLY')).toBeGreaterThan(0);
  expect(reads(promoted)).toBeGreaterThan(0);
  await expectAllAtWork(redis, workers);
  await until(() => promoted.ask('PUBSUB', 'CHANNELS', '*driver*')).not.toBe('');
  await driver.expectToServe();
});

describe('through Sentinel', () => {
  let redis: Sentinel;

  beforeAll(async () => void (redis = await Sentinel.start({ password: 'secret' })));
  afterAll(() => rig.killAll().then(() => redis.stop()));

  test.each([
    ['no name', '', `?sentinel=${SENTINEL_NAME}`],
    ['a wrong name', '?sentinel=mian', new RegExp(`mian.*${SENTINEL_NAME}`)],
  ])('an address with %s is refused, with the name to use', async (_, query, remedy) => {
    const { run } = userOf(rig, redis.url.split('?')[0] + query);
    for (const command of [run('worker'), run('train', 'ratings.csv', '--out', 'never'), run('status')]) {
      expect(await command.exited, command.stderr).toBe(2);
      expect(command.stderr).toMatch(remedy);
      expect(command.stderr).not.toMatch(/unknown command|secret/);
    }
  });

  test('the primary is killed', async () => {
    const workers = await userOf(rig, redis.url).addWorkers(2);
    const [primary, replica] = redis.servers;
    await fitThrough(redis, primary.kill);
    expect(redis.primaryPort).toBe(replica.port);
    expect(reads(replica)).toBeGreaterThan(0);
    await expectAllAtWork(redis, workers);
  });

  test('a planned failover is followed, though the old primary still takes writes', async () => {
    const planned = await forThisTest(Sentinel.start());
    const [worker] = await userOf(rig, planned.url).addWorkers(1);
    const [old, promoted] = planned.servers;
    await fitThrough(planned, async () => {
      // This keeps the fit from ending on the old primary before the Sentinel has chosen.
      worker.signal('SIGSTOP');
      await planned.failOver();
      await until(() => promoted.ask('CLIENT', 'LIST')).toContain('cmd=blpop');
      worker.signal('SIGCONT');
    });
    expect(reads(promoted)).toBeGreaterThan(0);
    expect(errors(old, 'READONLY')).toBe(0);
  });
});
