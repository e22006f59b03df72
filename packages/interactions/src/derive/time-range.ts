import { InputError } from '@halfstep/errors';
import type { Interactions } from '../interactions.ts';

export interface TimeRange {
  readonly first: bigint;
  readonly last: bigint;
}

/** The earliest and latest known times. Having none is an error that names the `setting` which needs them. */
export async function timeRange(rows: Interactions, setting: string): Promise<TimeRange> {
  const range = await findTimeRange(rows);
  if (range) return range;
  const lack = rows.hasTime
    ? 'every time in these interactions is blank'
    : 'these interactions have no time column';
  throw new InputError('NO_TIMES', `${setting} needs times, but ${lack}. Name one with timeCol.`);
}

/** Undefined if the rows have no times. */
export async function findTimeRange({
  workspace,
  table,
  hasTime,
}: Interactions): Promise<TimeRange | undefined> {
  if (!hasTime) return undefined;
  const sql = `SELECT min("time") AS first, max("time") AS last FROM ${table} HAVING count("time") > 0`;
  return (await workspace.rows<TimeRange>(sql)).at(0);
}

/** In microseconds since 1970. Undefined if the rows have no times. */
export async function lastTimeOf(rows: Interactions): Promise<number | undefined> {
  const range = await findTimeRange(rows);
  return range && Number(range.last);
}
