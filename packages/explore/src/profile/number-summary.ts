import { streamChunks, type Workspace } from '@halfstep/tables';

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

const QUANTILES = [0.01, 0.25, 0.5, 0.75, 0.9, 0.99];

/** Squares of larger numbers overflow, which DuckDB takes for an error. */
export const MAX_SUMMARISED = 1e100;

/** `value` is an SQL expression over `table`, and must be non-null in at least one row. */
export async function summariseNumbers(
  workspace: Workspace,
  value: string,
  table: string,
): Promise<NumberSummary> {
  const numbers = `(SELECT (${value})::DOUBLE AS x FROM ${table})`;
  const [{ count, ...moments }] = await workspace.rows<Omit<NumberSummary, 'quantiles'> & { count: number }>(
    `SELECT min(x) AS min, max(x) AS max, avg(x) AS mean, coalesce(stddev_samp(x), 0) AS deviation,
       count(x)::DOUBLE AS count FROM ${numbers}`,
  );
  const places = QUANTILES.map((share) => (count - 1) * share);
  const ranks = places.flatMap((place) => [Math.floor(place), Math.ceil(place)]);
  const values = await valuesAtRanks(workspace, numbers, ranks);
  const [p1, p25, p50, p75, p90, p99] = places.map((place, at) => {
    const [below, above, part] = [values[2 * at], values[2 * at + 1], place % 1];
    return below === above ? below : below * (1 - part) + above * part;
  });
  return { ...moments, quantiles: { p1, p25, p50, p75, p90, p99 } };
}

/** Ranks count from 0. DuckDB's own quantiles would hold every value in memory, where this sort can spill. */
async function valuesAtRanks(workspace: Workspace, numbers: string, ranks: number[]): Promise<number[]> {
  const found = new Array<number>(ranks.length);
  const waiting = [...ranks.keys()].sort((left, right) => ranks[right] - ranks[left]);
  const sql = `SELECT x, count(*)::DOUBLE FROM ${numbers} WHERE x IS NOT NULL GROUP BY x ORDER BY x`;
  let passed = 0;
  await streamChunks(workspace, sql, (chunk) => {
    const [values, uses] = [chunk.numbers(0, Float64Array), chunk.numbers(1, Float64Array)];
    for (let row = 0; row < chunk.rowCount && waiting.length > 0; row++) {
      passed += uses[row];
      while (waiting.length > 0 && ranks[waiting[waiting.length - 1]] < passed)
        found[waiting.pop() as number] = values[row];
    }
    return waiting.length > 0;
  });
  return found;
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
