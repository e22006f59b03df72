import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { BlockLostError, type Executor, type ExecutorEvent, type Session, type Task } from '../src/index.ts';
import { shuffle } from '../src/shuffle/shuffle.ts';
import { StoredKeys } from '../src/stored-keys.ts';

export const testEntry = new URL('./thread-entry.js', import.meta.url);

const task = (kind: string, rest: Partial<Task> = {}): Task => ({
  kind,
  params: null,
  stage: 'test',
  block: 0,
  blocks: {},
  ...rest,
});
const matrix = { key: 'm', width: 2, bounds: [0, 2, 2, 5] };
const parts = [Float32Array.of(1, 2, 3, 4), Float32Array.of(), Float32Array.of(10, 20, 30, 40, 50, 60)];

/** What every executor and its store must do. `start` gives one whose threads run `testEntry`. */
export function describeExecutor(name: string, start: () => Promise<Executor>) {
  describe(name, () => {
    let executor: Executor;
    let session: Session;
    let events: ExecutorEvent[];
    const putMatrix = () =>
      Promise.all(parts.map((values, part) => session.store.putPart({ matrix, part }, values)));

    beforeAll(async () => void (executor = await start()));
    afterAll(() => executor.close());
    beforeEach(async () => {
      events = [];
      session = await executor.open({ name: 'contract', onEvent: (event) => events.push(event) });
    });
    afterEach(() => session.close());

    test('a block keeps its columns, types and lengths through the store and a task', async () => {
      const block = {
        a: Float32Array.of(1.5, -0, NaN),
        b: Float64Array.of(Math.PI),
        c: Int32Array.of(9, -1, 2 ** 31 - 1, 9).subarray(1, 3),
        d: Uint8Array.of(1, 2, 255),
        empty: new Int32Array(0),
      };
      await session.store.put('b', block);
      expect(await session.store.get('b')).toEqual(block);
      expect(await session.run(task('echo', { blocks: { given: 'b' } }))).toEqual(block);
    });

    test('what is missing or deleted is reported as lost', async () => {
      await session.store.put('b', { a: Int32Array.of(1) });
      await putMatrix();
      await Promise.all(['b', 'm', 'never stored'].map((key) => session.store.delete(key)));
      await expect(session.store.get('b')).rejects.toThrow(BlockLostError);
      await expect(session.store.getPart({ matrix, part: 0 })).rejects.toThrow(BlockLostError);
      await expect(session.run(task('echo', { blocks: { given: 'b' } }))).rejects.toThrow(BlockLostError);
    });

    test('tasks write a matrix part by part, and may run twice', async () => {
      await putMatrix();
      const doubled = { ...matrix, key: 'doubled' };
      const scale = (part: number) =>
        session.run(
          task('scale', {
            params: 2,
            block: part,
            matrices: { given: { matrix, part } },
            output: { matrix: doubled, part },
          }),
        );
      await Promise.all([0, 1, 2, 2].map(scale));
      for (const [part, values] of parts.entries()) {
        expect(await session.store.getPart({ matrix: doubled, part })).toEqual(
          values.map((value) => 2 * value),
        );
      }
    });

    test('a task sees the rows it names, across parts', async () => {
      await putMatrix();
      await session.store.put('s', { rows: Int32Array.of(4, 1, 2, 1) });
      const given = { matrix, namedBy: { block: 'selection', column: 'rows' }, count: 3 };
      const { sum } = await session.run(
        task('sumRows', { params: 2, blocks: { selection: 's' }, matrices: { given } }),
      );
      expect(sum[0]).toBe(2 * (3 + 4) + 10 + 20 + 50 + 60);
    });

    test('a task stores the blocks that it fills, and may run twice', async () => {
      await session.store.put('b', { a: Int32Array.of(4, 6) });
      const halve = task('halve', {
        blocks: { given: 'b' },
        outputs: { halves: 'h', unused: 'u' },
        workBytes: 64,
      });
      for (let round = 0; round < 2; round++)
        expect(await session.run(halve)).toEqual({ first: Int32Array.of(2) });
      expect(await session.run(task('echo', { blocks: { given: 'h' } }))).toEqual({
        halves: Int32Array.of(2, 3),
      });
      await expect(session.store.get('u')).rejects.toThrow(BlockLostError);
    });

    test('a task needs room only for the rows that it names, however large the matrix', async () => {
      const [width, rows] = [1024, 2 ** 23];
      const huge = { key: 'huge', width, bounds: [0, 2, rows - 2, rows] };
      for (const part of [0, 2])
        await session.store.putPart({ matrix: huge, part }, new Float32Array(2 * width).fill(part + 1));
      // Nothing reads the 32 GB between, so the local store is only told that they are there.
      session.store.written?.({ matrix: huge, part: 0 }).writtenParts.add(1);
      await session.store.put('s', { rows: Int32Array.of(rows - 1, 0) });
      const given = { matrix: huge, namedBy: { block: 'selection', column: 'rows' }, count: 2 };
      const { sum } = await session.run(
        task('sumRows', { params: width, blocks: { selection: 's' }, matrices: { given } }),
      );
      expect(sum[0]).toBe((3 + 1) * width);
    });

    test.each([2, 100])(
      'a shuffle with a fan-out of %i brings each range together, in order',
      async (fanOut) => {
        const keys = new StoredKeys(session.store);
        const sources = [[5, 0, 9, 5], [], [1, 5, 8], [9, 0]];
        const bounds = [0, 1, 2, 2, 6, 10];
        const sourceOf = (index) => ({
          task: { kind: 'shuffle.scatter', blocks: {} },
          own: {
            piece0: {
              key: Int32Array.from(sources[index]),
              from: Float64Array.from(sources[index], (_, at) => index + at / 10),
            },
          },
        });
        const plan = { stage: 'test', bounds, rowBytes: 12, taskRows: 3, sourceCount: 4, sourceOf, fanOut };
        const found = [];
        for (const { pieces } of await shuffle(session, keys, plan)) {
          const blocks = await Promise.all(pieces.map(({ key }) => session.store.get(key)));
          found.push(blocks.flatMap(({ from }) => [...from]));
        }
        expect(found).toEqual([[0.1, 3.1], [2], [], [0, 0.3, 2.1], [0.2, 2.2, 3]]);
      },
    );

    test('each task is reported', async () => {
      await session.store.put('b', { a: Int32Array.of(1) });
      await session.run(task('echo', { stage: 'echoing', block: 7, blocks: { given: 'b' } }));
      expect(events.filter((event) => event.type === 'task')).toMatchObject([
        { stage: 'echoing', block: 7, attempt: 1 },
      ]);
    });

    test("a handler's error reaches the driver with its class and code", async () => {
      await expect(session.run(task('refuse'))).rejects.toMatchObject({
        name: 'InputError',
        code: 'REFUSED',
      });
      await expect(session.run(task('toString'))).rejects.toThrow('no task of kind "toString"');
    });

    test('a task that kills its thread fails, and the next one runs', async () => {
      await expect(session.run(task('exit'))).rejects.toThrow(/exit code 3/);
      await expect(session.run(task('refuse'))).rejects.toThrow('Not this one.');
    });

    test('sessions do not share keys', async () => {
      await session.store.put('b', { a: Int32Array.of(1) });
      const other = await executor.open({ name: 'other' });
      await expect(other.store.get('b')).rejects.toThrow(BlockLostError);
      await other.close();
      expect(await session.store.get('b')).toEqual({ a: Int32Array.of(1) });
    });

    test("an abort rejects unfinished tasks with the signal's reason", async () => {
      const controller = new AbortController();
      const aborted = await executor.open({ name: 'aborted', signal: controller.signal });
      await aborted.store.put('b', { a: Int32Array.of(1) });
      const runs = Array.from({ length: 20 }, () => aborted.run(task('echo', { blocks: { given: 'b' } })));
      const reason = new Error('enough');
      controller.abort(reason);
      for (const outcome of await Promise.allSettled(runs))
        expect(outcome).toEqual({ status: 'rejected', reason });
      await aborted.close();
    });
  });
}
