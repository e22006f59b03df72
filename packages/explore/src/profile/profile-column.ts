import { InputError } from '@halfstep/errors';
import {
  detectTimeFormat,
  looksLikeNumbers,
  looksLikeTimes,
  numberSql,
  timeSql,
  UNREADABLE_TIME,
} from '@halfstep/interactions';
import {
  plainName,
  sqlName,
  USUAL_NAMES,
  type SourceColumn,
  type SourceTable,
  type Workspace,
} from '@halfstep/tables';
import {
  commonestValues,
  MAX_SUMMARISED,
  rangeOfTimes,
  summariseNumbers,
  type NumberSummary,
  type TimeRange,
  type ValueCount,
} from './number-summary.ts';

export interface ColumnProfile {
  readonly name: string;
  readonly kind: 'integer' | 'number' | 'time' | 'boolean' | 'text' | 'empty';
  /** Rows with a value. */
  readonly count: number;
  /** Rows that are null or blank. */
  readonly nulls: number;
  readonly distinct: number;
  readonly commonest: readonly ValueCount[];
  /** Values, such as `N/A`, that are not of the column's kind. `numbers` and `times` leave them out. */
  readonly unreadable: number;
  readonly numbers?: NumberSummary;
  readonly times?: TimeRange;
}

/** A column keeps its kind with up to this share of unreadable values, so that typos do not make it text. */
const MAX_UNREADABLE_SHARE = 0.01;
const COMMONEST_VALUES = 5;
const MISSING_WORDS = "('null', '\\n', 'nan', 'na', 'n/a', '#n/a', 'none')";

/** SQL for a column's numbers; null for any other value. */
export function profiledNumberSql(table: SourceTable, column: SourceColumn): string {
  const number = numberSql(column, table.detected.decimal ?? '.', 'DOUBLE');
  return `CASE WHEN abs(${number}) < ${MAX_SUMMARISED} THEN ${number} END`;
}

/** `sample` holds the column's first values, which decide whether to try parsing it as times or numbers. */
export async function profileColumn(
  workspace: Workspace,
  table: SourceTable,
  column: SourceColumn,
  sample: string[],
): Promise<ColumnProfile> {
  const { name, type } = column;
  const { relation } = table;
  const value =
    type === 'VARCHAR' ? `CASE WHEN trim(${sqlName(name)}) <> '' THEN ${sqlName(name)} END` : sqlName(name);
  const time = await profiledTimeSql(workspace, table, column, sample);
  const number =
    time === undefined && mayBeNumbers(column, sample) ? profiledNumberSql(table, column) : undefined;
  const [found] = await workspace.rows<
    Record<'total' | 'count' | 'distinct' | 'read' | 'fractions' | 'codes' | 'missing' | 'booleans', number>
  >(
    `SELECT COLUMNS(*)::DOUBLE FROM (
       SELECT coalesce(sum(uses), 0) AS total, ${rowsWhere('text IS NOT NULL')} AS count, count(text) AS "distinct",
         ${rowsWhere('parsed IS NOT NULL')} AS read, ${rowsWhere('parsed <> trunc(parsed)')} AS fractions,
         ${rowsWhere(String.raw`regexp_matches(text, '^0\d+$')`)} AS codes, ${rowsWhere(`lower(text) IN ${MISSING_WORDS}`)} AS missing,
         ${rowsWhere("lower(text) IN ('true', 'false')")} AS booleans
       FROM (
         SELECT ${sqlName(name)}::VARCHAR AS text, (${time ?? number ?? 'NULL'})::DOUBLE AS parsed, "halfstep uses" AS uses
         FROM (SELECT ${value} AS ${sqlName(name)}, count(*) AS "halfstep uses" FROM ${relation} GROUP BY 1)
       ))`,
  );
  const { total, count, distinct, read } = found;
  const commonest = await commonestValues(workspace, value, relation, COMMONEST_VALUES);
  const profile = { name, count, nulls: total - count, distinct, commonest, unreadable: 0 };
  if (count === 0) return { ...profile, kind: 'empty' };
  if (found.booleans === count) return { ...profile, kind: 'boolean' };
  const unreadable = count - read;
  if (read === 0 || unreadable - found.missing > count * MAX_UNREADABLE_SHARE)
    return { ...profile, kind: 'text' };
  if (time !== undefined)
    return { ...profile, kind: 'time', unreadable, times: await rangeOfTimes(workspace, time, relation) };
  // Leading zeros mark postcodes and the like, which have no mean.
  if (number === undefined || found.codes > 0) return { ...profile, kind: 'text' };
  const numbers = await summariseNumbers(workspace, number, relation);
  return { ...profile, kind: found.fractions > 0 ? 'number' : 'integer', unreadable, numbers };
}

function rowsWhere(condition: string): string {
  return `coalesce(sum(uses) FILTER (${condition}), 0)`;
}

function mayBeNumbers({ type }: SourceColumn, sample: string[]): boolean {
  if (type !== 'VARCHAR')
    return /^(U?(TINY|SMALL|BIG|HUGE)?INT(EGER)?|FLOAT|DOUBLE|DECIMAL\(\d+,\d+\))$/.test(type);
  return sample.length === 0 || sample.some((value) => looksLikeNumbers([value]));
}

/** Numbers are read as epoch times only if the column's name suggests it, since ids can be as large. */
async function profiledTimeSql(
  workspace: Workspace,
  table: SourceTable,
  column: SourceColumn,
  sample: string[],
): Promise<string | undefined> {
  const isNamed =
    USUAL_NAMES.time.flat().includes(plainName(column.name)) || /(_at|time|date)$/i.test(column.name);
  const isTyped = /^(TIMESTAMP|DATE)[A-Z_ ]*$/.test(column.type);
  const isScalar = column.type === 'VARCHAR' || mayBeNumbers(column, sample);
  const isDates = !sample.some((value) => Number.isFinite(Number(value)));
  if (!isTyped && !(isScalar && looksLikeTimes(sample) && (isNamed || isDates))) return undefined;
  try {
    const format = await detectTimeFormat(workspace, table, column, sample);
    return `nullif(${timeSql(column, format)}, ${UNREADABLE_TIME})`;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
