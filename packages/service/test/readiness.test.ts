import { execFileSync } from 'node:child_process';
import { startRedis, type ThrowawayRedis } from '@halfstep/cluster';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { send, until, useServices } from './rig.ts';

const TOKEN = 'a-token-for-the-readiness-test';
const PASSWORD = 'redis-secret';
const headers = { authorization: `Bearer ${TOKEN}` };
const { serve } = useServices();
let redis: ThrowawayRedis;
let other: ThrowawayRedis;
let leader: string;
let standby: string;

const tell = (...words: string[]) =>
  execFileSync('redis-cli', ['-p', String(redis.port), ...words], {
    env: { ...process.env, REDISCLI_AUTH: PASSWORD },
  });
const probeGives = (status: number, url = leader) =>
  until(() => send(url, 'GET /ready').then((answer) => answer.status === status && answer));
const metrics = async () => (await send(leader, 'GET /metrics', { headers })).text;

beforeAll(async () => {
  [redis, other] = await Promise.all([startRedis({ password: PASSWORD }), startRedis()]);
  const start = () => serve(['driver', '--master', redis.url], { HALFSTEP_TOKEN: TOKEN });
  const first = await start();
  await first.said(/leading/);
  [leader, standby] = [first.url, (await start()).url];
});

afterAll(() => Promise.all([redis.stop(), other.stop()]));

test('a leader and its standby are ready, and the metrics give each shard', async () => {
  for (const url of [leader, standby]) expect((await probeGives(200, url)).json).toEqual({ status: 'ready' });
  const text = await metrics();
  expect(text).toContain('halfstep_redis_up 1');
  expect(text).toContain('# TYPE halfstep_shard_sent_bytes_total counter');
  for (const name of ['up', 'memory_bytes', 'received_bytes_total', 'sent_bytes_total'])
    expect(text).toMatch(new RegExp(`^halfstep_shard_${name}{shard="127.0.0.1:${redis.port}"} [1-9]`, 'm'));
});

test('a demoted Redis makes both unready until it is promoted, and only the token gets its address', async () => {
  tell('REPLICAOF', '127.0.0.1', String(other.port));
  for (const url of [leader, standby]) {
    const { json, text } = await probeGives(503, url);
    expect(json.error).toEqual({ code: 'NOT_READY', message: expect.stringContaining('For the cause') });
    expect(text).not.toContain(String(redis.port));
    expect((await send(url, 'GET /health')).status).toBe(200);
  }
  const told = await until(() =>
    send(leader, 'GET /ready', { headers }).then(({ text }) => text.includes('replica') && text),
  );
  expect(told).toContain(String(redis.port));
  expect(told).not.toContain(PASSWORD);
  expect(await metrics()).toMatch(/^halfstep_redis_up 0$[^]*^halfstep_shard_up\S+ 0$/m);

  tell('REPLICAOF', 'NO', 'ONE');
  for (const url of [leader, standby]) await probeGives(200, url);
  expect(await metrics()).toContain('halfstep_redis_up 1');
});

test('a leader that loses its channel is unready, and listens again when it has it back', async () => {
  tell('ACL', 'SETUSER', 'default', 'resetchannels');
  await until(() =>
    send(leader, 'GET /ready', { headers }).then(({ text }) => text.includes('use the channels')),
  );
  expect(String(tell('PUBSUB', 'CHANNELS'))).not.toContain('halfstep:driver');
  tell('ACL', 'SETUSER', 'default', 'allchannels');
  await probeGives(200);
  expect(String(tell('PUBSUB', 'CHANNELS'))).toContain('halfstep:driver');
});

test('an account that may not read is unready, and one that may not run INFO only has no figures', async () => {
  tell('ACL', 'SETUSER', 'default', '-@read');
  expect((await probeGives(503)).text).toContain('Redis answers, but cannot run jobs');
  tell('ACL', 'SETUSER', 'default', '+@read', '-info');
  await probeGives(200);
  const text = await metrics();
  expect(text).toMatch(/^halfstep_shard_up\S+ 1$/m);
  expect(text).not.toMatch(/^halfstep_shard_memory_bytes/m);
  tell('ACL', 'SETUSER', 'default', '+info');
});

test('a frozen Redis gets an answer before any connection gives up', async () => {
  process.kill(redis.pid, 'SIGSTOP');
  try {
    await until(async () =>
      (await send(leader, 'GET /ready', { headers })).text.includes('not answered in 4 s'),
    );
  } finally {
    process.kill(redis.pid, 'SIGCONT');
  }
  await probeGives(200);
});

test('a stopped Redis is unreachable until it is back', async () => {
  await redis.stop();
  expect((await probeGives(503)).text).toContain('cannot reach Redis');
  expect(await metrics()).toContain('halfstep_redis_up 0');
  await redis.restart();
  await probeGives(200);
});
