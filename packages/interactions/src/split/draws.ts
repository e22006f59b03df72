import type { DerivedTables } from '../derive/derived-tables.ts';
import type { Interactions } from '../interactions.ts';
import { copyWithKey } from './parts.ts';

/** Draws are spread evenly, so their first 12 bits cut even a billion into buckets that are quick to sort. */
const BUCKETS = 4096;
const BUCKET_WIDTH = 2n ** 64n / BigInt(BUCKETS);
const BYTES_PER_DISTINCT_DRAW = 48;
/** Each range of buckets costs a scan, so past this many it is cheaper to let DuckDB spill. */
const MOST_SCANS = 64;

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
  source: Interactions,
  seed: number,
  shares: readonly number[],
  tables: DerivedTables,
): Promise<DrawnRows> {
  const table = await copyWithKey(source, drawSql(seed), tables);
  const sizes = await bucketSizes({ ...source, table });
  const total = sizes.reduce((sum, size) => sum + size, 0);
  const bounds: bigint[] = [];
  for (const share of shares) {
    let [bucket, rank] = [0, Math.min(Math.round(total * share), total - 1)];
    while (rank >= sizes[bucket]) rank -= sizes[bucket++];
    const [{ draw }] = await source.workspace.rows<{ draw: bigint }>(
      `SELECT split_key AS draw FROM (${drawsSql(table, bucket, bucket + 1)}) ORDER BY draw LIMIT 1 OFFSET ${rank}`,
    );
    bounds.push(draw);
  }
  return { table, bounds };
}

/** How many distinct draws each bucket holds. */
async function bucketSizes({ workspace, table, rowCount }: Interactions): Promise<Float64Array> {
  const sizes = new Float64Array(BUCKETS);
  const scans = Math.min(Math.ceil((BYTES_PER_DISTINCT_DRAW * rowCount) / workspace.stepBytes), MOST_SCANS);
  await workspace.inSteps(scans, async (scan) => {
    const [from, to] = [scan, scan + 1].map((edge) => Math.floor((BUCKETS * edge) / scans));
    const found = await workspace.rows<{ bucket: number; size: number }>(
      `SELECT (split_key // ${BUCKET_WIDTH}::UBIGINT)::INTEGER AS bucket, count(*)::DOUBLE AS size
       FROM (${drawsSql(table, from, to)}) GROUP BY bucket`,
    );
    for (const { bucket, size } of found) sizes[bucket] = size;
  });
  return sizes;
}

/** The distinct draws of the buckets from `from` up to, but not including, `to`. */
function drawsSql(table: string, from: number, to: number): string {
  const [first, last] = [BigInt(from) * BUCKET_WIDTH, BigInt(to) * BUCKET_WIDTH - 1n];
  return `SELECT DISTINCT split_key FROM ${table} WHERE split_key BETWEEN ${first}::UBIGINT AND ${last}::UBIGINT`;
}
