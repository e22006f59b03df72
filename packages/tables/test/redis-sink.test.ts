import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { startRedis, type ThrowawayRedis } from '../../cluster/src/index.ts';
import { checkDestination, publish } from '../src/write/publish.ts';
import { COLUMNS, edition, editionBatches, tableOf } from './result-tables.ts';
import { testSinkContract } from './sink-contract.ts';

let server: ThrowawayRedis;
let redis: Redis;
beforeAll(async () => {
  server = await startRedis({ password: 'hush@/hush' });
  redis = new Redis(`${server.url}/2`).on('error', () => undefined);
});
afterAll(async () => {
  redis.disconnect();
  await server.stop();
});

const destination = (name: string) => `${server.url}/2?key=${encodeURIComponent(name)}`;
const stagingKeys = async (name = '*') =>
  (await redis.keys(`${name}:staging:*`)).filter((key) => !key.includes(':staging:mark'));
const itemOf = async (name: string) => JSON.parse((await redis.hget(name, 'u0'))!)[0].item;

testSinkContract({
  destination,
  async read(name) {
    const flat = (await redis.eval("return redis.call('HGETALL', KEYS[1])", 1, name)) as string[];
    return flat.flatMap((text, index) =>
      index % 2 ? JSON.parse(text).map((row: object) => ({ user: flat[index - 1], ...row })) : [],
    );
  },
  alias: (name) => `${server.url}/02?key=${name}`,
  replace: (name) => redis.multi().del(name).hset(name, 'u0', '[{"rank":1}]', 'u1', '[{"rank":1}]').exec(),
  remove: (name) => redis.del(name),
  async leftovers() {
    // Only a killed publisher may leave a key, and only one that expires.
    const expiring: string[] = [];
    for (const key of await stagingKeys('killed')) if ((await redis.ttl(key)) > 0) expiring.push(key);
    return (await stagingKeys()).filter((key) => !expiring.includes(key));
  },
});

test("one lookup gives a user's list in order, and the set never expires", async () => {
  expect(await publish(edition('x', 5000), [destination('top')])).toEqual([
    { destination: `redis://:***@127.0.0.1:${server.port}/2?key=top`, rows: 15_000 },
  ]);
  // This user's rows arrive in two batches.
  expect(JSON.parse((await redis.hget('top', 'u333'))!)).toEqual(
    [1, 0.5, 0.33333334].map((score, index) => ({ rank: index + 1, item: 'x', score })),
  );
  expect([await redis.hlen('top'), await redis.ttl('top')]).toEqual([5000, -1]);
});

test("someone else's key is not replaced", async () => {
  await redis.multi().set('counter', 1).hset('settings', 'colour', 'red').exec();
  for (const name of ['counter', 'settings']) {
    await expect(checkDestination(destination(name))).rejects.toMatchObject({ code: 'NOT_OURS' });
    await expect(publish(edition('x'), [destination(name)])).rejects.toMatchObject({ code: 'NOT_OURS' });
  }
  expect(await redis.hgetall('settings')).toEqual({ colour: 'red' });
});

test('rows that Redis dropped on the way keep the old set, there and in every other destination', async () => {
  const folder = await mkdtemp(join(tmpdir(), 'sinks-'));
  const to = [join(folder, 'top.csv'), destination('evicted')];
  await publish(edition('old'), to);
  async function* batches() {
    const [first, second] = editionBatches('new', 600);
    yield first;
    await redis.del(await stagingKeys('evicted'));
    yield second;
  }
  await expect(publish(tableOf(batches()), to)).rejects.toMatchObject({ code: 'REDIS_LOST_ROWS' });
  expect(await itemOf('evicted')).toBe('old');
  expect(await readFile(to[0], 'utf8')).toContain('u0,1,old');
  await rm(folder, { recursive: true });
});

test('a full Redis is named, and keeps the old set', async () => {
  await publish(edition('old'), [destination('full')]);
  const used = Number(/used_memory:(\d+)/.exec(await redis.info('memory'))![1]);
  await redis.config('SET', 'maxmemory', used + 1e6);
  const publishing = publish(edition('new', 100_000), [destination('full')]);
  await expect(publishing.finally(() => redis.config('SET', 'maxmemory', 0))).rejects.toMatchObject({
    code: 'REDIS_FULL',
  });
  expect(await itemOf('full')).toBe('old');
  expect(await stagingKeys('full')).toEqual([]);
});

test('a check names each fault, and never the password', async () => {
  await redis.acl('SETUSER', 'weak', 'on', '>hush', '~*', '+@all', '-rename');
  const top = destination('top');
  for (const [url, code] of [
    [top.replace('hush@', 'hush2@'), 'REDIS_LOGIN'],
    [top.replace(/\/\/.*@/, '//'), 'REDIS_LOGIN'],
    [top.replace(/\/\/.*@/, '//weak:hush@'), 'REDIS_LOGIN'],
    [top.replace('/2?', '/99?'), 'BAD_DESTINATION'],
    [server.url, 'BAD_DESTINATION'],
    [top.replace(/\/\/.*@/, '//hush@'), 'REDIS_LOGIN'],
    [top.replace(/^redis:\/\/.*@/, 'reddis://:a hush@'), 'BAD_DESTINATION'],
  ]) {
    const error = await checkDestination(url).catch((thrown) => thrown);
    expect(error, url).toMatchObject({ code });
    expect(error.message).not.toContain('hush');
  }
  await expect(checkDestination(top, { shape: { columns: COLUMNS, key: [] } })).rejects.toThrow(
    /no key to look/,
  );
  expect(await stagingKeys('top')).toEqual([]);
});

test('a server that restarts halfway gets no part of the set', async () => {
  async function* batches() {
    const [first, second] = editionBatches('new', 600);
    yield first;
    await server.restart();
    yield second;
  }
  await expect(publish(tableOf(batches()), [destination('crash')])).rejects.toMatchObject({
    code: 'REDIS_FAILED',
  });
  expect(await redis.dbsize()).toBe(0);
});
