import { BlockLostError } from '@halfstep/executor';
import { tableFromIPC } from 'apache-arrow';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeBlock, encodeBlock } from '../src/store/arrow-ipc.ts';
import { prepareBlock, readBlock, writeBlock } from '../src/store/block-chunks.ts';
import { writePart } from '../src/store/row-chunks.ts';
import { CHUNK_BYTES, ChunkStore } from '../src/store/chunk-store.ts';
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
  expect(keys).toHaveLength(6);
  for (const key of keys) {
    expect(await client.strlen(key)).toBeLessThan(2 ** 20);
    expect(await client.pttl(key)).toBeGreaterThan(0);
  }
  const table = tableFromIPC(await client.getBuffer(keys[3]));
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
  const { client } = await testCluster();
  const cuts = (max) =>
    fc.uniqueArray(fc.nat(2500), { maxLength: max }).map((rows) => rows.sort((a, b) => a - b));
  const width = fc.constantFrom(1, 7, 50, 333, 1025);
  const check = async (width, inner, requests) => {
    const matrix = { key: 'm', width, bounds: [0, ...inner, 2500] };
    const [values, store] = [counting(2500 * width), new ChunkStore(client, 'job', 60_000)];
    const rows = (of, start, end) => of.subarray(start * width, end * width);
    for (let part = 0; part <= inner.length; part++)
      await writePart(store, { matrix, part }, rows(values, matrix.bounds[part], matrix.bounds[part + 1]));
    const mirror = new Mirror(matrix, new Float32Array(values.length));
    const fetch = async (edges) => {
      const runs = edges.slice(edges.length % 2);
      await mirror.fetch(store, runs);
      for (let at = 0; at < runs.length; at += 2)
        expect(same(rows(mirror.values, runs[at], runs[at + 1]), rows(values, runs[at], runs[at + 1]))).toBe(
          true,
        );
    };
    await Promise.all([...requests, [0, 2500]].map(fetch));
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
  await session.store.put('s', { runs: Int32Array.of(160, 320, 1600, 3200) });
  const given = { matrix, runs: { block: 'selection', column: 'runs' } };
  const sum = task('sumRuns', { params: 64, blocks: { selection: 's' }, matrices: { given } });
  for (let round = 0; round < 2; round++) expect((await session.run(sum)).sum[0]).toBe(64 * (160 + 2 * 1600));
  const [, first, second] = of('task').map(({ fetchedBytes }) => fetchedBytes);
  expect(first).toBeGreaterThan(160 * 256);
  expect(first).toBeLessThan(160 * 256 + 1000);
  expect(second).toBe(0);
});

test('a block is read in place beyond the first 4 GB of a cache', () => {
  const block = { a: Float64Array.of(1, 2), b: Int32Array.of(3) };
  const stream = Buffer.concat(encodeBlock(block));
  // Untouched pages cost nothing.
  const place = new Uint8Array(new SharedArrayBuffer(2 ** 32 + 4096), 2 ** 32 + 64, stream.length);
  place.set(stream);
  const { a, b } = decodeBlock(place);
  expect([...a, ...b]).toEqual([1, 2, 3]);
  expect(a.buffer === place.buffer).toBe(true);
});

test("blocks and matrices pass through a worker's memory beyond its first 4 GB", async () => {
  const store = new ChunkStore((await testCluster()).client, 'far', 60_000);
  const [memory, far] = [new SharedArrayBuffer(2 ** 32 + 2 ** 20), 2 ** 32 + 64];
  const block = prepareBlock('b', { values: counting(6) });
  await writeBlock(store, block);
  const { values } = await readBlock(store, block, new Uint8Array(memory, far, block.bytes));
  expect(values.byteOffset).toBeGreaterThan(far);

  const matrix = { key: 'm', width: 3, bounds: [0, 2] };
  await writePart(store, { matrix, part: 0 }, values as Float32Array);
  const mirror = new Mirror(matrix, new Float32Array(memory, far + 4096, 6));
  await mirror.fetch(store, [0, 2]);
  expect([...mirror.values]).toEqual([1, 2, 3, 4, 5, 6]);
});
