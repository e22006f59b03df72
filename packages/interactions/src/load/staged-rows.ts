import {
  MAX_BAD_ROW_EXAMPLES,
  sqlName,
  type BadRow,
  type SourceColumn,
  type SourceTable,
  type Workspace,
} from '@halfstep/tables';
import { countRows } from '../derive/derived-tables.ts';
import { rowBytes } from '../derive/table-size.ts';
import type { ChosenColumns } from './choose-columns.ts';
import { idSql } from './id-sql.ts';
import { numberSql, ratingProblem } from './rating-sql.ts';
import { sampledBytes, type Sample } from './sample.ts';
import { timeProblem, timeSql, UNREADABLE_TIME } from './time-sql.ts';

/** The chosen columns, and the formats in which their values are parsed. */
export interface Reading {
  readonly columns: ChosenColumns;
  readonly decimal: '.' | ',';
  readonly timeFormat: string | undefined;
  readonly keepsBlankIds?: boolean;
}

export const HAS_IDS = '"user" IS NOT NULL AND item IS NOT NULL';
export const BAD_RATING = 'rating IS NULL';
export const BAD_TIME = `"time" IS NOT DISTINCT FROM ${UNREADABLE_TIME}`;

/** Reads the source once into a table that keeps every row, good or bad, so that `rowid` is the row's index. */
export async function stageRows(
  workspace: Workspace,
  source: SourceTable,
  { columns, decimal, timeFormat, keepsBlankIds }: Reading,
  sample: Sample,
): Promise<string> {
  const { user, item, rating, time, event, basket, userLabel, itemLabel } = columns;
  const id = (column: SourceColumn): string =>
    keepsBlankIds ? `coalesce(${idSql(column)}, '')` : idSql(column);
  const texts = [user, item, event, basket, userLabel, itemLabel].filter((column) => column !== undefined);
  const rowCount = source.rowCount ?? (await countRows({ workspace, table: source.relation }));
  const bytes = rowCount * rowBytes(sampledBytes(sample, texts), time !== undefined);
  const staged = await workspace.placeTable('staged', bytes, `Loading ${source.name}`);
  await workspace.run(`CREATE TABLE ${staged} AS SELECT ${id(user)} AS "user", ${id(item)} AS item,
    ${rating ? numberSql(rating, decimal, 'FLOAT') : '1::FLOAT'} AS rating
    ${time ? `, ${timeSql(time, timeFormat)} AS "time"` : ''} ${event ? `, ${idSql(event)} AS event` : ''}
    ${basket ? `, ${idSql(basket)} AS basket` : ''}
    ${userLabel ? `, ${idSql(userLabel)} AS userLabel` : ''} ${itemLabel ? `, ${idSql(itemLabel)} AS itemLabel` : ''}
    FROM ${source.relation}`);
  return staged;
}

/** How many staged rows meet each condition. */
export async function countMatching(
  workspace: Workspace,
  staged: string,
  conditions: string[],
): Promise<number[]> {
  const counts = conditions.map((condition) => `count(*) FILTER (${condition})::DOUBLE`);
  const [row] = await workspace.rows<{ counts: number[] }>(
    `SELECT [${counts.join(', ')}] AS counts FROM ${staged}`,
  );
  return row.counts;
}

/** Goes back to the source for the first few rows that meet `condition`, to quote them as they were written. */
export async function describeBadRows(
  workspace: Workspace,
  source: SourceTable,
  { columns, decimal, timeFormat }: Reading,
  staged: string,
  condition: string,
): Promise<BadRow[]> {
  const bad = await workspace.rows<{ index: number; isRating: boolean }>(
    `SELECT rowid::DOUBLE AS index, ${BAD_RATING} AS isRating FROM ${staged} WHERE ${condition} ORDER BY rowid LIMIT ${MAX_BAD_ROW_EXAMPLES}`,
  );
  const text = (column?: SourceColumn): string =>
    column ? `coalesce(${sqlName(column.name)}::VARCHAR, '')` : "''";
  const written = await workspace.rows<{ rating: string; time: string }>(
    `SELECT rating, "time" FROM (
       SELECT row_number() OVER () - 1 AS index, * FROM (SELECT ${text(columns.rating)} AS rating, ${text(columns.time)} AS "time" FROM ${source.relation})
     ) WHERE index IN (${bad.map(({ index }) => index).join(', ')}) LIMIT ${bad.length}`,
  );
  return Promise.all(
    bad.map(async ({ index, isRating }, at) => ({
      place: await source.placeOf(index),
      problem: isRating
        ? ratingProblem(written[at].rating, decimal)
        : timeProblem(written[at].time, timeFormat),
    })),
  );
}
