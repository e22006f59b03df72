import type { Workspace } from '@halfstep/tables';

export interface NumberSummary {
  readonly min: number;
  readonly max: number;
  readonly mean: number;
  /** The sample's standard deviation, as in Spark and pandas; 0 for a single value. */
  readonly deviation: number;
  /** Exact, and interpolated between neighbours. */
  readonly quantiles: Readonly<Record<'p1' | 'p25' | 'p50' | 'p75' | 'p90' | 'p99', number>>;
}

export interface ValueCount {
  readonly value: string;
  readonly count: number;
}

export interface TimeRange {
  /** ISO 8601, in UTC. */
  readonly earliest: string;
  readonly latest: string;
}

/** Squares of larger numbers overflow, which DuckDB takes for an error. */
export const MAX_SUMMARISED = 1e100;

/** `value` is an SQL expression over `table`, and must be non-null in at least one row. */
export async function summariseNumbers(
  workspace: Workspace,
  value: string,
  table: string,
): Promise<NumberSummary> {
  const [{ cuts, ...moments }] = await workspace.rows<Omit<NumberSummary, 'quantiles'> & { cuts: number[] }>(
    `SELECT min(x) AS min, max(x) AS max, avg(x) AS mean, coalesce(stddev_samp(x), 0) AS deviation,
       quantile_cont(x, [0.01, 0.25, 0.5, 0.75, 0.9, 0.99]) AS cuts
     FROM (SELECT (${value})::DOUBLE AS x FROM ${table})`,
  );
  const [p1, p25, p50, p75, p90, p99] = cuts;
  return { ...moments, quantiles: { p1, p25, p50, p75, p90, p99 } };
}

/** Values with equal counts are sorted by value, so that the result does not depend on row order. */
export function commonestValues(
  workspace: Workspace,
  value: string,
  table: string,
  limit: number,
): Promise<ValueCount[]> {
  return workspace.rows(
    `SELECT left(x::VARCHAR, 200) AS value, count(*)::DOUBLE AS count FROM (SELECT ${value} AS x FROM ${table})
     WHERE x IS NOT NULL GROUP BY x ORDER BY count DESC, x LIMIT ${limit}`,
  );
}

/** `micros` is an SQL expression for a time in microseconds. Gives undefined if it is always null. */
export async function rangeOfTimes(
  workspace: Workspace,
  micros: string,
  table: string,
): Promise<TimeRange | undefined> {
  const text = (time: string): string => `strftime(make_timestamp(${time}), '%Y-%m-%dT%H:%M:%SZ')`;
  const ranges = await workspace.rows<TimeRange>(
    `SELECT ${text('min(x)')} AS earliest, ${text('max(x)')} AS latest FROM (SELECT ${micros} AS x FROM ${table}) HAVING count(x) > 0`,
  );
  return ranges.at(0);
}
