import { BlockLostError } from '@halfstep/executor';
import { allRows } from '@halfstep/kernel';
import { copyBytes } from '@halfstep/resources';
import { tableFromIPC } from 'apache-arrow';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readClusterStatus } from '../src/status.ts';
import { CHUNK_BYTES, ChunkStore } from '../src/store/chunk-store.ts';
import { writePart } from '../src/store/row-chunks.ts';
import { Mirror } from '../src/worker/mirror.ts';
import { task, testCluster } from './test-cluster.ts';

const counting = (length) => new Float32Array(length).map((_, at) => at + 1);
const same = (left, right) => Buffer.from(left.slice().buffer).equals(Buffer.from(right.slice().buffer));

test('large values are stored in chunks that expire, and matrices as Arrow streams', async () => {
  const { client, open } = await testCluster();
  const { store } = (await open()).session;
  const [values, part] = [
    counting(600_003),
    { matrix: { key: 'm', width: 3, bounds: [0, 200_001] }, part: 0 },
  ];
  await Promise.all([store.put('b', { values, odd: Uint8Array.of(1) }), store.putPart(part, values)]);
  expect(same((await store.get('b')).values, values) && same(await store.getPart(part), values)).toBe(true);
  const keys = (await client.keys('*:data:*')).sort();
  expect(keys).toHaveLength(20);
  for (const key of keys) {
    expect(await client.strlen(key)).toBeLessThan(2 ** 18);
    expect(await client.pttl(key)).toBeGreaterThan(0);
  }
  const table = tableFromIPC(await client.getBuffer(keys[10]));
  expect([...table.getChild('features').get(1)]).toEqual([4, 5, 6]);
});

test.each([
  ['a changed byte', (client, [key]) => client.setrange(key, CHUNK_BYTES / 2, 'x')],
  ['a cut', async (client, [key]) => client.set(key, await client.getrangeBuffer(key, 0, 99))],
  [
    'another chunk in its place',
    async (client, [key, other]) => client.set(key, await client.getBuffer(other)),
  ],
  ['an eviction', (client, [key]) => client.del(key)],
])('%s is noticed in blocks and in matrices', async (_, damage) => {
  const { client, open } = await testCluster();
  const { store } = (await open()).session;
  const [values, part] = [
    counting(800_000),
    { matrix: { key: 'm', width: 4, bounds: [0, 200_000] }, part: 0 },
  ];
  await Promise.all([store.put('b', { values }), store.putPart(part, values)]);
  for (const name of ['b', 'm']) await damage(client, (await client.keys(`*:data:${name}:*`)).sort());
  await expect(store.get('b')).rejects.toThrow(BlockLostError);
  await expect(store.getPart(part)).rejects.toThrow(BlockLostError);
});

test('a mirror holds every row that it was asked for, and fetches none twice', async () => {
  const home = (await testCluster()).chunkHome();
  const cuts = (max) =>
    fc.uniqueArray(fc.nat(2500), { maxLength: max }).map((rows) => rows.sort((a, b) => a - b));
  const width = fc.constantFrom(1, 7, 50, 333, 1025);
  const check = async (width, inner, requests) => {
    const matrix = { key: 'm', width, bounds: [0, ...inner, 2500] };
    const [values, store] = [counting(2500 * width), new ChunkStore(home)];
    const rows = (of, start, end) => of.subarray(start * width, end * width);
    for (let part = 0; part <= inner.length; part++)
      await writePart(store, { matrix, part }, rows(values, matrix.bounds[part], matrix.bounds[part + 1]));
    const copy = new Float32Array(values.length);
    const mirror = new Mirror(matrix, (position, bytes) => copyBytes(bytes, copy.buffer, position));
    const fetch = async (named) => {
      await mirror.fetch(store, mirror.paging.pagesOfRows(Int32Array.from(named).sort()));
      expect(named.every((row) => same(rows(copy, row, row + 1), rows(values, row, row + 1)))).toBe(true);
    };
    await Promise.all([...requests.map((named) => named.map((row) => row % 2500)), allRows(2500)].map(fetch));
    expect(store.fetchedBytes).toBeLessThan(1.01 * values.byteLength + 100);
  };
  await fc.assert(fc.asyncProperty(width, cuts(3), fc.array(cuts(12), { maxLength: 4 }), check), {
    seed: 1,
    numRuns: 30,
  });
});

test('a worker fetches a block once, only the rows it names, and none that it made', async () => {
  const cluster = await testCluster();
  await cluster.addWorker();
  const { session, of } = await cluster.open();
  const matrix = { key: 'm', width: 64, bounds: [0, 1600, 3200] };
  await session.store.putPart({ matrix, part: 0 }, new Float32Array(1600 * 64).fill(1));
  await session.run(task('fill', { params: 2, output: { matrix, part: 1 } }));
  await session.store.put('s', {
    rows: allRows(3200).filter((row) => (row >= 160 && row < 320) || row >= 1600),
  });
  const given = { matrix, namedBy: { block: 'selection', column: 'rows' }, count: 1760 };
  const sum = task('sumRows', { params: 64, blocks: { selection: 's' }, matrices: { given } });
  for (let round = 0; round < 2; round++) expect((await session.run(sum)).sum[0]).toBe(64 * (160 + 2 * 1600));
  const [, first, second] = of('task').map(({ fetchedBytes }) => fetchedBytes);
  expect(first).toBeGreaterThan(160 * 256);
  expect(first).toBeLessThan(160 * 256 + 4 * 1760 + 1000);
  expect(second).toBe(0);
});

test('a worker keeps what its memory cannot hold on its own disk, and fetches nothing twice', async () => {
  const cluster = await testCluster();
  await cluster.addWorker({ memory: '256m' });
  const { session, of } = await cluster.open();
  const matrix = { key: 'm', width: 1024, bounds: [0, 16, 20_000] };
  await session.store.putPart({ matrix, part: 0 }, new Float32Array(16 * 1024).fill(1));
  const given = { matrix, namedBy: { block: 'selection', column: 'rows' }, count: 1 };
  const blocks = Array.from(allRows(12), (block) => `s${block}`);
  for (const key of blocks)
    await session.store.put(key, { rows: Int32Array.of(3), ballast: new Uint8Array(8 * 2 ** 20) });
  for (const selection of [...blocks, ...blocks])
    expect(
      (await session.run(task('sumRows', { params: 1024, blocks: { selection }, matrices: { given } })))
        .sum[0],
    ).toBe(1024);
  expect(of('task').map(({ fetchedBytes }) => fetchedBytes > 0)).toEqual([
    ...blocks.map(() => true),
    ...blocks.map(() => false),
  ]);
  const [{ cachedBytes, cacheBytes }] = (await readClusterStatus(cluster.master)).workers;
  expect(cachedBytes).toBeLessThan(cacheBytes);
});
