import type { DerivedTables } from '../derive/derived-tables.ts';
import type { Interactions } from '../interactions.ts';

/**
 * SQL for a pair's random number, which depends on the seed and the two ids alone. It is MD5 because DuckDB's
 * own `hash` may change between releases. The length keeps ("1", "23") apart from ("12", "3").
 */
export function drawSql(seed: number): string {
  return `md5_number_lower(concat('${seed}:', strlen("user"), ':', "user", item))`;
}

export interface DrawnRows {
  /** The rows, with each one's draw as the column `split_key`. */
  readonly table: string;
  /** For each share asked for, the draw that this share of the distinct pairs lies below. */
  readonly bounds: readonly bigint[];
}

/**
 * Gives each pair a random draw, and finds the quantiles of those draws. Unlike fixed thresholds, quantiles
 * make shares exact, and let a training part that has lost its low draws be split again with the same seed.
 */
export async function drawRows(
  { workspace, table: source }: Interactions,
  seed: number,
  shares: readonly number[],
  tables: DerivedTables,
): Promise<DrawnRows> {
  const table = await tables.create(
    'TABLE',
    'drawn',
    `SELECT *, ${drawSql(seed)} AS split_key FROM ${source}`,
  );
  const picks = shares.map(
    (share) => `draws[least(round(len(draws) * ${share}::DOUBLE)::BIGINT + 1, len(draws))]`,
  );
  const [{ bounds }] = await workspace.rows<{ bounds: bigint[] }>(
    `SELECT [${picks.join(', ')}] AS bounds
     FROM (SELECT list_sort(list(split_key)) AS draws FROM (SELECT DISTINCT split_key FROM ${table}))`,
  );
  return { table, bounds };
}
