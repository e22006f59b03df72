import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { BlockLostError, type Executor, type ExecutorEvent, type Session, type Task } from '../src/index.ts';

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
      await session.store.put('s', { runs: Int32Array.of(1, 3, 4, 5) });
      const given = { matrix, runs: { block: 'selection', column: 'runs' } };
      const { sum } = await session.run(
        task('sumRuns', { params: 2, blocks: { selection: 's' }, matrices: { given } }),
      );
      expect(sum[0]).toBe(3 + 4 + 10 + 20 + 50 + 60);
    });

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
