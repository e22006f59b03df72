import { MB, memoryBudget, withLimits } from '@halfstep/resources';
import { streamChunks, Workspace } from '@halfstep/tables';
import fc from 'fast-check';
import { afterAll, expect, test, vi } from 'vitest';
import { cleanInteractions } from '../src/clean/clean-interactions.ts';
import { estimateTableBytes } from '../src/derive/table-size.ts';
import { timeRange } from '../src/derive/time-range.ts';
import type { Interactions } from '../src/interactions.ts';
import { loadInteractions } from '../src/load/load-interactions.ts';
import { timeQuantile } from '../src/split/by-time.ts';
import { kFolds } from '../src/split/k-folds.ts';
import { splitInteractions } from '../src/split/split-interactions.ts';
import { rowsOf, tableOf } from './interaction-rows.ts';

const workspace = await Workspace.open();
afterAll(() => workspace.close());

async function ratingsFile(rows: number): Promise<string> {
  const path = workspace.scratchFile('ratings');
  await workspace.run(`COPY (
    SELECT 'u' || hash(range) % ${rows / 20} AS "user", 'i' || hash(range, 1) % (1 + hash(range, 2) % 300) AS item,
      1 + hash(range, 3) % 9 / 3 AS rating, 1600000000 + hash(range, 4) % 5000 * 600 AS "timestamp"
    FROM range(${rows})) TO '${path}' (FORMAT csv)`);
  return path;
}

/** It depends on every value, and on the order of the rows. */
async function digestOf({ workspace: own, table, rowCount }: Interactions): Promise<number[]> {
  let digest = 0;
  await streamChunks(own, `SELECT hash(rows) FROM ${table} AS rows`, (chunk) => {
    for (const word of chunk.words(0)) digest = (Math.imul(digest, 31) + word) | 0;
    return true;
  });
  return [rowCount, digest];
}

async function prepare(own: Workspace, source: string): Promise<{ table: string; results: unknown[] }> {
  const loaded = await loadInteractions(own, { source });
  const counts = { minItemCount: 5, minUserCount: 12, maxUserCount: 28, untilStable: true };
  const cleaned = await cleanInteractions(loaded.interactions, {
    ...counts,
    logScale: true,
    halfLife: '30d',
  });
  const results: unknown[] = [cleaned.steps, await digestOf(cleaned.interactions)];
  for (const by of ['random', 'time', 'userTime'] as const) {
    const split = await splitInteractions(cleaned.interactions, { by });
    results.push(await digestOf(split.train), await digestOf(split.test));
    await split.drop();
  }
  const { folds } = await kFolds(cleaned.interactions, 3);
  results.push(await digestOf(folds[2].test));
  return { table: cleaned.interactions.table, results };
}

test('the least cap sends tables to disk, and gives the same rows in the same order', async () => {
  const source = await ratingsFile(300_000);
  const uncapped = await Workspace.use({}, (own) => prepare(own, source));
  const capped = await withLimits({ memory: '256m' }, () => Workspace.use({}, (own) => prepare(own, source)));
  expect(uncapped.table).not.toContain('on_disk');
  expect(capped.table).toContain('on_disk');
  expect(capped.results).toEqual(uncapped.results);
});

test('slices of slices give the same split as one pass', async () => {
  const { interactions } = await loadInteractions(workspace, { source: await ratingsFile(2_000) });
  const testRows = async () => rowsOf((await splitInteractions(interactions, { by: 'user' })).test);
  const whole = await testRows();
  const stepBytes = vi.spyOn(workspace, 'stepBytes', 'get').mockReturnValue(7_000);
  expect(await testRows().finally(() => stepBytes.mockRestore())).toEqual(whole);
});

test('the count filters are exact for more partners than a word has bits', async () => {
  const rows = [99, 100, 101].flatMap((items) =>
    Array.from({ length: 2 * items }, (_, row) => ({ user: `has ${items}`, item: `${row % items}` })),
  );
  const bounds = { minUserCount: 100, maxUserCount: 100 };
  const { interactions, steps } = await cleanInteractions(await tableOf(workspace, rows), bounds);
  expect(new Set((await rowsOf(interactions)).map(({ user }) => user))).toEqual(new Set(['has 100']));
  expect(steps).toEqual([{ step: 'userCount', droppedRows: 400, droppedIds: 2 }]);
});

test("a quantile of times is DuckDB's", async () => {
  const time = fc.oneof(fc.integer({ min: -3, max: 3 }), fc.integer({ min: -2e15, max: 2e15 }));
  const times = fc.array(time, { minLength: 1, maxLength: 40, size: 'max' });
  await fc.assert(
    fc.asyncProperty(times, fc.integer({ min: 1, max: 19 }), async (values, twentieths) => {
      const rows = await tableOf(workspace, [...values.map((value) => ({ time: value })), { time: null }]);
      const share = 1 - twentieths / 20;
      const [{ expected }] = await workspace.rows<{ expected: bigint }>(
        `SELECT quantile_disc("time", ${share}) AS expected FROM ${rows.table}`,
      );
      expect(await timeQuantile(rows, await timeRange(rows, 'A test'), share)).toBe(expected);
    }),
  );
});

test('idle tables leave memory only when other work needs it, and match their estimate', async () => {
  const [rows, source] = [1_000_000, await ratingsFile(1_000_000)];
  await Workspace.use({}, async (own) => {
    const held = async (): Promise<number> => {
      const sql = 'SELECT sum(memory_usage_bytes)::DOUBLE AS bytes FROM duckdb_memory()';
      return (await own.rows<{ bytes: number }>(sql))[0].bytes;
    };
    const { interactions } = await loadInteractions(own, { source });
    const digest = await digestOf(interactions);
    await own.yieldMemory(MB);
    const estimate = estimateTableBytes({ rows, idBytes: 9, hasTime: true, cleans: false, splits: false });
    expect((await held()) / estimate.memoryBytes).toBeLessThan(1);
    expect((await held()) / estimate.diskBytes).toBeGreaterThan(0.6);
    await own.yieldMemory(memoryBudget.cap);
    expect(await held()).toBeLessThan(8 * MB);
    expect(await digestOf(interactions)).toEqual(digest);
  });
});
