import { InputError } from '@halfstep/errors';
import type { Interactions } from '../interactions.ts';

export interface TimeRange {
  readonly first: bigint;
  readonly last: bigint;
}

/** The earliest and latest known times. Having none is an error that names the `setting` which needs them. */
export async function timeRange(
  { workspace, table, hasTime }: Interactions,
  setting: string,
): Promise<TimeRange> {
  if (hasTime) {
    const [range] = await workspace.rows<TimeRange>(
      `SELECT min("time") AS first, max("time") AS last FROM ${table} HAVING count("time") > 0`,
    );
    if (range) return range;
  }
  const lack = hasTime
    ? 'every time in these interactions is blank'
    : 'these interactions have no time column';
  throw new InputError('NO_TIMES', `${setting} needs times, but ${lack}. Name one with timeCol.`);
}
