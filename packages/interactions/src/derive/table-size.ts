import { MB } from '@halfstep/resources';
import type { Interactions } from '../interactions.ts';

export interface TablePlan {
  readonly rows: number;
  /** The mean length in bytes of a row's two ids together. */
  readonly idBytes: number;
  readonly hasTime: boolean;
  /** How many cleaned copies exist at once. `true` counts as one. */
  readonly cleans: number | boolean;
  readonly splits: boolean;
}

const SAMPLED_ROWS = 10_000;
/** A position, a rating, and the offsets of two ids. */
const FIXED_ROW_BYTES = 20;
/** DuckDB's blocks are never quite full. */
const PADDING = 1.15;
/** In memory they are emptier still. */
const MEMORY_PER_DISK_BYTE = 1.2;
/** What the groupings and sorts hold for each row, beyond the tables. */
const WORK_BYTES = { clean: 25, split: 70 };
/** DuckDB's code, and the buffers of its readers. */
const ENGINE_BYTES = 96 * MB;

/** About what a row takes in a table. `textBytes` is the length of its ids and other text. */
export function rowBytes(textBytes: number, hasTime: boolean): number {
  return PADDING * (FIXED_ROW_BYTES + textBytes + (hasTime ? 8 : 0));
}

/** About what a copy of the rows takes, judged by the first of them. */
export async function tableBytes({
  workspace,
  table,
  rowCount,
  hasTime,
  hasEvent,
  hasBasket,
}: Interactions): Promise<number> {
  const [{ text }] = await workspace.rows<{ text: number }>(
    `SELECT coalesce(avg(strlen(concat("user", item ${hasEvent ? ', event' : ''} ${hasBasket ? ', basket' : ''}))), 0) AS text
     FROM (FROM ${table} LIMIT ${SAMPLED_ROWS})`,
  );
  return rowCount * rowBytes(text, hasTime);
}

/** The peak of loading, cleaning and splitting: in memory if all fits, and on disk if nothing does. */
export function estimateTableBytes({ rows, idBytes, hasTime, cleans, splits }: TablePlan): {
  memoryBytes: number;
  diskBytes: number;
} {
  const diskBytes = Math.ceil(rows * rowBytes(idBytes, hasTime) * (1 + Number(cleans) + Number(splits)));
  const workBytes = rows * (splits ? WORK_BYTES.split : cleans ? WORK_BYTES.clean : 0);
  return { memoryBytes: Math.ceil(ENGINE_BYTES + MEMORY_PER_DISK_BYTE * diskBytes + workBytes), diskBytes };
}
