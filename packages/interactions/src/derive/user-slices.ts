import { formatCount } from '@halfstep/errors';
import type { Interactions } from '../interactions.ts';
import { DerivedTables } from './derived-tables.ts';
import { tableBytes } from './table-size.ts';

/** Grouping, ranking and joining a slice hold each of its rows about this many times over. */
const WORK_COPIES = 3;
/** Each slice costs a scan, so past this many the rows are first copied out in coarser slices. */
const MOST_SCANS = 24;

/**
 * Visits the rows in slices that each hold all the rows of some users, and that can be worked on in memory.
 * `visit` is given a query for the slice. Its result must not depend on which users share a slice.
 */
export async function forEachUserSlice(
  source: Interactions,
  visit: (slice: string) => Promise<void>,
): Promise<void> {
  const { workspace, rowCount } = source;
  const subject = `Grouping ${formatCount(rowCount)} rows by user`;

  /** `divisor` discards the part of the hash that the coarser slices have used. */
  async function divide(table: string, bytes: number, divisor: number): Promise<void> {
    const needed = Math.ceil((WORK_COPIES * bytes) / workspace.stepBytes);
    if (needed <= 1) return visit(`FROM ${table}`);
    const count = needed <= MOST_SCANS ? needed : Math.min(Math.ceil(Math.sqrt(needed)), MOST_SCANS);
    await workspace.inSteps(count, async (index) => {
      const slice = `FROM ${table} WHERE hash("user") // ${divisor}::UBIGINT % ${count} = ${index}`;
      if (count === needed) return visit(slice);
      await DerivedTables.use(workspace, async (tables) => {
        const copy = await tables.createLarge('slice', slice, bytes / count, subject);
        await divide(copy, bytes / count, divisor * count);
      });
    });
  }

  await divide(source.table, await tableBytes(source), 1);
}
