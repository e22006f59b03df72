import { HalfstepError, InputError, quoteValue } from '@halfstep/errors';
import { sqlName, sqlString, type SourceColumn, type SourceTable, type Workspace } from '@halfstep/tables';

/** Stands for a time that is written but cannot be read, as null stands for a blank one. */
export const UNREADABLE_TIME = '-9000000000000000000';

/** An SQL literal with the pattern of the text that exports write for a missing value. */
export const NO_VALUE = sqlString(String.raw`(?i)\s*(|null|\\N|nan|nat|n/?a|none|0000-00-00[ 0:.]*)\s*`);

const MICROS_PER_UNIT = new Map([
  ['seconds', 1e6],
  ['milliseconds', 1e3],
  ['microseconds', 1],
  ['nanoseconds', 1e-3],
]);
const NAMED_FORMATS = [...MICROS_PER_UNIT.keys(), 'excel', 'day-first', 'month-first'];
const EXCEL_DAY_OF_1970 = 25_569;
const YEAR_10000 = 253_402_300_800e6;
const YEAR_LAST = String.raw`^(\d\d?)[-/](\d\d?)[-/]\d\d`;

const CLOCKS = ['', ' %H:%M', ' %H:%M:%S', ' %H:%M:%S.%f', ' %I:%M %p', ' %I:%M:%S %p', ' %H:%M:%S %z'];
/** Two-digit years come first, as %Y would take 24 for the year 24. */
const withYear = (...starts: string[]): string[] => starts.flatMap((start) => [`${start}%y`, `${start}%Y`]);
const CLEAR_DATES = withYear('%d.%m.', '%d %b ', '%d %B ', '%d-%b-', '%b %d ', '%B %d ');
const ORDERED_DATES = new Map([
  ['day-first', withYear('%d/%m/', '%d-%m-')],
  ['month-first', withYear('%m/%d/', '%m-%d-', '%m.%d.')],
]);

/** SQL for a column's times in microseconds: null where blank, `UNREADABLE_TIME` where they make no sense. */
export function timeSql({ name, type }: SourceColumn, format: string | undefined): string {
  const column = sqlName(name);
  const text = `${column}::VARCHAR`;
  let read: string;
  if (/^(TIMESTAMP|DATE)/.test(type)) read = `epoch_us(${column})`;
  else if (format?.includes('%')) read = `epoch_us(try_strptime(trim(${text}), ${sqlString(format)}))`;
  else read = `${numberSql(`try_cast(${column} AS DOUBLE)`, format)}, ${dateSql(`trim(${text})`, format)}`;
  return `coalesce(${read}, CASE WHEN NOT regexp_full_match(${text}, ${NO_VALUE}) THEN ${UNREADABLE_TIME} END)`;
}

function numberSql(number: string, format: string | undefined): string {
  const unit = MICROS_PER_UNIT.get(format ?? '');
  // Each mention of `number` is another cast, so the commonest case comes first and has only two.
  const seconds = format === undefined ? `WHEN abs(${number}) < 1e11 THEN (${number} * 1e6)::BIGINT` : '';
  // From 1973 to the year 5000, the size of a number gives its unit.
  const bySize = `CASE WHEN abs(${number}) < 1e11 THEN 1e6 WHEN abs(${number}) < 1e14 THEN 1e3 WHEN abs(${number}) < 1e17 THEN 1 ELSE 1e-3 END`;
  const micros =
    format === 'excel'
      ? `round((${number} - ${EXCEL_DAY_OF_1970}) * 864e5) * 1e3`
      : `${number} * ${unit ?? bySize}`;
  return `CASE ${seconds} WHEN abs(${micros}) < ${YEAR_10000} THEN (${micros})::BIGINT END`;
}

function dateSql(text: string, format: string | undefined): string {
  const dates = [...(ORDERED_DATES.get(format ?? '') ?? []), ...CLEAR_DATES];
  const patterns = [
    ...dates.flatMap((date) => CLOCKS.map((clock) => date + clock)),
    ...['%b %d %H:%M:%S %Y', '%b %d %H:%M:%S %z %Y', '%Y%m%dT%H%M%S'],
  ];
  const yearFirst = CLOCKS.flatMap((clock) => ['-', '/', '.'].map((mark) => `%Y${mark}%m${mark}%d${clock}`));
  const noise = String.raw`(?i)^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? |,|\s*(UTC|GMT|Z)$`;
  const parse = (list: string[]): string =>
    `epoch_us(try_strptime(regexp_replace(${text}, ${sqlString(noise)}, '', 'g'), [${list.map(sqlString).join(', ')}]))`;
  return `CASE
    WHEN regexp_full_match(${text}, '\\d{4}-\\d\\d-\\d\\d([ T][\\d:.]+Z?)?') THEN epoch_us(try_cast(${text} AS TIMESTAMP))
    WHEN regexp_matches(${text}, '^\\d{4}[-/.]') THEN coalesce(${parse(yearFirst)}, epoch_us(try_cast(${text} AS TIMESTAMPTZ)))
    ELSE ${parse(patterns)} END`;
}

export async function checkTimeFormat(workspace: Workspace, format: string): Promise<void> {
  const refuse = (): never => {
    throw new InputError(
      'BAD_OPTION',
      `The time format ${quoteValue(format)} is unknown. Use ${NAMED_FORMATS.join(', ')}, or a pattern such as "%d/%m/%Y %H:%M".`,
    );
  };
  if (NAMED_FORMATS.includes(format)) return;
  if (!format.includes('%')) refuse();
  await workspace.run(`SELECT try_strptime('', ${sqlString(format)})`).catch((error: unknown) => {
    if (workspace.signal?.aborted || error instanceof HalfstepError) throw error;
    refuse();
  });
}

/** Finds the format of ambiguous times, such as 01/02/2024, or throws AMBIGUOUS_TIME. Others need none. */
export async function detectTimeFormat(
  workspace: Workspace,
  table: SourceTable,
  { name }: SourceColumn,
  values: string[],
): Promise<string | undefined> {
  const all = (pattern: RegExp): boolean => values.length > 0 && values.every((value) => pattern.test(value));
  const ambiguous = (value: string, readings: string, formats: [string, string]): InputError =>
    new InputError(
      'AMBIGUOUS_TIME',
      `${quoteValue(value)} in the column ${quoteValue(name)} of ${table.name} could ${readings}. Set --time-format ${formats[0]} or --time-format ${formats[1]}.`,
    );
  if (all(/^(19|20)\d\d(0[1-9]|1[0-2])[0-3]\d$/)) return '%Y%m%d';
  if (all(/^(19|20)\d\d(0[1-9]|1[0-2])[0-3]\d[0-2]\d[0-5]\d[0-5]\d$/)) return '%Y%m%d%H%M%S';
  if (all(/^[345]\d{4}([.,]\d+)?$/))
    throw ambiguous(values[0], "be a spreadsheet's day number or a count of seconds", ['excel', 'seconds']);
  const example = values.find((value) => new RegExp(YEAR_LAST).test(value));
  if (example === undefined) return undefined;

  const part = (group: number): string =>
    `try_cast(regexp_extract(trim(${sqlName(name)}::VARCHAR), $1, ${group}) AS INTEGER)`;
  const [{ dayFirst, monthFirst }] = await workspace.rows<{ dayFirst: bigint; monthFirst: bigint }>(
    `SELECT count(*) FILTER (${part(1)} > 12) AS dayFirst, count(*) FILTER (${part(2)} > 12) AS monthFirst FROM ${table.relation}`,
    [YEAR_LAST],
  );
  if (dayFirst > 0 !== monthFirst > 0) return dayFirst > 0 ? 'day-first' : 'month-first';
  throw ambiguous(example, 'have the day or the month first', ['day-first', 'month-first']);
}

export function timeProblem(value: string, format: string | undefined): string {
  const expected =
    format === undefined ? 'a date or an epoch time' : `a time in the format ${quoteValue(format)}`;
  return `the time ${quoteValue(value)} is not ${expected} (--time-format).`;
}

/** One time since 1970, whose unit follows from its size, as it does in a column with no `timeFormat`. */
export function microsOfNumber(time: number): number {
  const size = Math.abs(time);
  return Math.round(time * (size < 1e11 ? 1e6 : size < 1e14 ? 1e3 : size < 1e17 ? 1 : 1e-3));
}
