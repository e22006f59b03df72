import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { noWorkersMessage } from '../src/driver/shortage.ts';
import { readClusterStatus } from '../src/index.ts';
import { parseMasterAddress } from '../src/redis/master-address.ts';
import { resolveResources } from '../src/worker/resources.ts';
import { makeCertificate } from './deployments/certificate.ts';
import { task, testCluster } from './test-cluster.ts';

test('an address gives its parts, and a label without the password', () => {
  expect(parseMasterAddress('redis://ann:p%40ss@[::1]:7000/3?prefix=team-a')).toEqual({
    label: 'redis://[::1]:7000/3?prefix=team-a',
    prefix: 'team-a',
    options: { host: '::1', port: 7000, db: 3, username: 'ann', password: 'p@ss' },
  });
});

test("fallbacks are read, and share the first server's port by default", () => {
  expect(parseMasterAddress('redis://a:7000?fallback=b,[::1]:7001')).toMatchObject({
    label: 'redis://a:7000',
    fallbacks: [
      { host: 'b', port: 7000 },
      { host: '::1', port: 7001 },
    ],
  });
});

test.each(['a/b', 'a b', '?a=b', '/x?a=b', 'a#b', 'a?b', 'a@b', '100%'])(
  'the password %s may be pasted without percent-encoding',
  (password) => {
    expect(parseMasterAddress(`redis://:${password}@host/2`)).toMatchObject({
      label: 'redis://host:6379/2',
      options: { password },
    });
  },
);

test.each(['redis://host:/2', ' REDIS://host/2\n', 'redis://host/2?&', 'redis://host/2#'])(
  '%j is read as a browser would read it',
  (master) => {
    expect(parseMasterAddress(master).label).toBe('redis://host:6379/2');
  },
);

test.each([
  ['redis://:secret@host', 'redis://:***@host:6379'],
  ['redis://ann:secret@host/2', 'redis://ann:***@host:6379/2'],
  ['redis://host', 'redis://host:6379'],
])('the hint to start a worker for %s keeps the place of a password', (master, shown) => {
  expect(noWorkersMessage(parseMasterAddress(master))).toContain(`--master '${shown}'`);
});

test.each([
  ['redis://:secret@host:70000', 'not a Redis URL'],
  ['redis://:secret@host/first', 'not a Redis URL'],
  ['redis://:secret@', 'not a Redis URL'],
  ['redis://:secret@:6379', 'not a Redis URL'],
  ['redis:secret', 'not a Redis URL'],

  ['redis://:secret@host?prefx=a', 'unknown option "prefx"'],
  ['redis://:secret@host?prefix=a*', 'has the prefix "a*"'],
  ['redis://host?fallback=a:1,', 'no host and port'],
  ['redis://host?fallback=:secret%40a', 'no host and port'],
  ['redis://:secret@host?ca=ca.pem', 'does not use TLS'],
])('%s is refused without showing its password', (master, problem) => {
  expect(() => parseMasterAddress(master)).toThrow(problem);
  expect(() => parseMasterAddress(master)).not.toThrow('secret');
});

test.each([
  [1, '4', 'with its unit'],
  [1, '200m', 'needs at least 256m'],
  [2, '260m', 'needs at least 280m'],
  [1, '9000t', 'this machine allows'],
  [0, '1g', '--cores is "0"'],
])('--cores %i --memory %s is refused', (cores, memory, problem) => {
  expect(() => resolveResources(cores, memory)).toThrow(problem);
});

test('a wrong password, a missing one and a stopped server are told apart', async () => {
  const { redis } = await testCluster({ password: 'right' });
  const host = `127.0.0.1:${redis.port}`;
  await expect(readClusterStatus(`redis://${host}`)).rejects.toThrow(`redis://${host} needs a password`);
  await expect(readClusterStatus(`redis://:wrong@${host}`)).rejects.toThrow('refused the user or password');
  await expect(readClusterStatus(`${redis.url}/99`)).rejects.toThrow('has no database 99');
  await redis.stop();
  await expect(readClusterStatus(redis.url)).rejects.toThrow(
    /^Cannot reach Redis at redis:\/\/127.*Check the host/,
  );
});

test('tasks run over TLS with a password, and only with a trusted certificate', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'halfstep-tls-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const tls = makeCertificate(folder);
  const cluster = await testCluster({ password: 'p@ss', tls }, `/2?ca=${tls.certFile}`);
  await cluster.addWorker();
  const { session } = await cluster.open();
  await session.store.put('b', { a: Int32Array.of(7) });
  expect(await session.run(task('echo', { blocks: { given: 'b' } }))).toEqual({ a: Int32Array.of(7) });
  await expect(readClusterStatus(cluster.redis.url)).rejects.toThrow(/not trusted.*\?ca=FILE/);
  await expect(readClusterStatus(cluster.redis.url.replace('rediss', 'redis'))).rejects.toThrow(
    'use rediss://',
  );
});

test('a prefix keeps a cluster to itself', async () => {
  const cluster = await testCluster({}, '?prefix=a');
  await cluster.addWorker();
  await (await cluster.open()).session.run(task('echo'));
  expect((await cluster.client.keys('*')).filter((key) => !key.startsWith('a:'))).toEqual([]);
  expect(await readClusterStatus(`${cluster.redis.url}?prefix=b`)).toMatchObject({ workers: [], jobs: [] });
});
