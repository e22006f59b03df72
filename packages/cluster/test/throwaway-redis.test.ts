import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { connect } from 'node:net';
import { Redis } from 'ioredis';
import { afterEach, expect, test, vi } from 'vitest';
import { startRedis } from '../src/index.ts';

afterEach(() => vi.unstubAllEnvs());

const listens = (port) =>
  new Promise((resolve) => {
    const socket = connect(port, '127.0.0.1', () => resolve(Boolean(socket.destroy())));
    socket.on('error', () => resolve(false));
  });

test('a server restarts empty on the same port, and stops', async () => {
  const redis = await startRedis({ password: 'p@ss word' });
  const client = new Redis(redis.url).on('error', () => undefined);
  await client.set('a', '1');
  await redis.restart();
  expect(await client.dbsize()).toBe(0);
  client.disconnect();
  await redis.stop();
  expect(await listens(redis.port)).toBe(false);
});

test('a server ends when its parent is killed', async () => {
  const module = new URL('../src/redis/throwaway-redis.ts', import.meta.url).href;
  const script = `import('${module}').then((m) => m.startRedis()).then((r) => console.log(String(r.port)))`;
  const parent = spawn(process.execPath, ['--import', 'tsx', '-e', script]);
  const port = Number(await once(parent.stdout, 'data'));
  expect(await listens(port)).toBe(true);
  parent.kill('SIGKILL');
  await expect.poll(() => listens(port), { timeout: 10_000 }).toBe(false);
});

test('a missing redis-server is named, with a remedy', async () => {
  vi.stubEnv('PATH', '/nowhere');
  await expect(startRedis()).rejects.toThrow(/no redis-server on the PATH. Install it/);
});
