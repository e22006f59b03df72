import { allRows } from '@halfstep/kernel';
import { expect, test } from 'vitest';
import { decodeReplies, encodeReplies } from '../src/reply.ts';
import { ChunkStore } from '../src/store/chunk-store.ts';
import { writePart } from '../src/store/row-chunks.ts';
import { Mirror } from '../src/worker/mirror.ts';
import { task, testCluster, until } from './test-cluster.ts';

const shape = { width: 64, bounds: [0, 1600, 3200] };
const PART_BYTES = 1600 * 256;

test('a worker fetches a part as soon as it is stored, before any task names it', async () => {
  const cluster = await testCluster();
  await Promise.all([cluster.addWorker(), cluster.addWorker()]);
  const { session } = await cluster.open();

  const fill = (matrix, params) =>
    Promise.all(
      [0, 1].map((part) =>
        session.run(task('fill', { params: params + part, block: part, output: { matrix, part } })),
      ),
    );
  const sum = async (matrix) => {
    const given = { matrix, namedBy: { block: 'selection', column: 'rows' }, count: 3200 };
    const sumRows = (block) =>
      task('sumRows', { params: 64, block, blocks: { selection: 's' }, matrices: { given } });
    return (await Promise.all([0, 1].map((block) => session.run(sumRows(block))))).map(
      (result) => result.sum[0],
    );
  };
  const [first, second] = ['first', 'second'].map((key) => ({ key, ...shape, series: 'factors' }));
  await session.store.put('s', { rows: allRows(3200) });
  await fill(first, 1);
  await sum(first);

  await fill(second, 3);

  const ranges = async () =>
    Number(/cmdstat_getrange:calls=(\d+)/.exec(await cluster.client.info('commandstats'))[1]);
  // Each worker reads two chunks of each matrix, and their checksums.
  await until(ranges).toBe(16);

  for (const key of await cluster.client.keys('*:data:second:*')) await cluster.client.del(key);
  expect(await sum(second)).toEqual([0, 1].map(() => 1600 * 64 * (3 + 4)));
});

test('a task waits only for its own rows, and fetches what a failed prefetch left', async () => {
  const home = (await testCluster()).chunkHome();
  const [matrix, store] = [{ key: 'm', ...shape }, new ChunkStore(home)];
  for (const part of [0, 1]) await writePart(store, { matrix, part }, new Float32Array(1600 * 64));
  const mirror = new Mirror(matrix, () => undefined);
  let fail;
  const stuck = new Promise((_, reject) => (fail = reject));
  mirror.fetchAhead(new ChunkStore(home, () => stuck), 0, new Uint8Array(mirror.paging.pageCount).fill(1));
  const waiting = mirror.fetch(store, mirror.paging.pagesOfPart(0));
  await mirror.fetch(store, mirror.paging.pagesOfPart(1));
  expect(store.fetchedBytes / PART_BYTES).toBeCloseTo(1);
  fail(new Error('lost'));
  await waiting;
  expect(store.fetchedBytes / PART_BYTES).toBeCloseTo(2);
});

test('a worker that is alone does not fetch the blocks that it made', async () => {
  const cluster = await testCluster();
  await cluster.addWorker();
  const { session, of } = await cluster.open();
  await session.store.put('b', { key: Int32Array.of(4, 6) });
  await session.run(task('copy', { blocks: { given: 'b' }, outputs: { copy: 'c' } }));
  expect(await session.run(task('echo', { blocks: { given: 'c' } }))).toEqual({ key: Int32Array.of(4, 6) });
  expect(of('task').at(-1).fetchedBytes).toBe(0);
});

test('a large result is stored, and not sent with the reply', async () => {
  const cluster = await testCluster();
  await cluster.addWorker();
  const { session, of } = await cluster.open();
  for (const length of [16_384, 16_385]) {
    await session.store.put(`b${length}`, { rows: allRows(length) });
    expect((await session.run(task('echo', { blocks: { given: `b${length}` } }))).rows.join()).toBe(
      allRows(length).join(),
    );
  }
  expect(of('task').map(({ storedBytes }) => storedBytes > 0)).toEqual([false, true]);
});

test('a change to any byte of a reply is noticed', () => {
  const reply = {
    ticket: 7,
    outcome: { type: 'full' },
    result: { 'é\n': Uint8Array.of(10), b: Float64Array.of(-0, 2) },
  };
  const bytes = encodeReplies([reply, reply]);
  expect(decodeReplies(bytes)).toEqual([reply, reply]);
  for (let at = 0; at < bytes.length; at++) {
    expect(decodeReplies(bytes.map((byte, place) => (place === at ? byte ^ 1 : byte)))).toBeUndefined();
    expect(decodeReplies(bytes.subarray(0, at))).toBeUndefined();
  }
});
