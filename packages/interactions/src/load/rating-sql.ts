import { InputError, quoteValue } from '@halfstep/errors';
import {
  SHOWS_DECIMAL,
  sqlName,
  sqlString,
  type SourceColumn,
  type SourceTable,
  type Workspace,
} from '@halfstep/tables';

type Mark = '.' | ',';

/** SQL for a column's values as finite numbers; null for any other value. */
export function numberSql(
  { name, type }: SourceColumn,
  decimal: Mark,
  precision: 'FLOAT' | 'DOUBLE',
): string {
  const column = sqlName(name);
  const finite = (value: string): string =>
    `WHEN isfinite(try_cast(${value} AS ${precision})) THEN try_cast(${value} AS ${precision})`;
  if (type !== 'VARCHAR') return `CASE ${finite(column)} END`;
  const [groups, point] = decimal === '.' ? [',', '\\.'] : ['.', ','];
  const spaces = "' \u00a0\u202f’";
  const spelling = `[-+−]?([1-9]\\d{0,2}([${groups}${spaces}]\\d{3})+|\\d*)(${point}\\d*)?([eE][-+]?\\d+)?`;
  const respelled = `CASE
    WHEN regexp_full_match(trim(${column}), ${sqlString(spelling)})
      THEN translate(${column}, ${sqlString(`−${decimal}${groups}${spaces}`)}, '-.')
    WHEN lower(${column}) = 'true' THEN '1' WHEN lower(${column}) = 'false' THEN '0' END`;
  const plain =
    decimal === '.' ? column : `CASE WHEN NOT contains(${column}, '.') THEN replace(${column}, ',', '.') END`;
  // This is a CASE because, given a COALESCE, DuckDB would run the slow `respelled` branch on every row.
  return `CASE ${finite(plain)} ${finite(respelled)} END`;
}

/** Finds the decimal mark. It scans the whole column if the sample or a `;` delimiter hints at commas. */
export async function detectDecimal(
  workspace: Workspace,
  table: SourceTable,
  { name, type }: SourceColumn,
  values: string[],
): Promise<Mark> {
  const { delimiter, decimal } = table.detected;
  const mayBeComma = delimiter === ';' || decimal === ',' || values.some((value) => value.includes(','));
  if (type !== 'VARCHAR' || !mayBeComma) return '.';
  const [{ commas, points, unclear }] = await workspace.rows<{
    commas: bigint;
    points: bigint;
    unclear: string | null;
  }>(
    `SELECT count(*) FILTER (regexp_matches(value, $1)) AS commas, count(*) FILTER (regexp_matches(value, $2)) AS points,
       min(value) FILTER (regexp_full_match(value, '[-+−]?\\d+[.,]\\d{3}')) AS unclear
     FROM (SELECT trim(${sqlName(name)}) AS value FROM ${table.relation}) WHERE contains(value, ',') OR contains(value, '.')`,
    [SHOWS_DECIMAL[','], SHOWS_DECIMAL['.']],
  );
  // In a mixed column the rarer spelling is then reported as bad values, with their lines.
  if (commas + points > 0) return commas > points ? ',' : '.';
  if (unclear === null) return decimal ?? '.';
  throw new InputError(
    'AMBIGUOUS_NUMBER',
    `${quoteValue(unclear)} in the column ${quoteValue(name)} of ${table.name} could be ${unclear.replace(/[.,]/, '')} or a fraction. Name the decimal mark with --decimal . or --decimal ,`,
  );
}

export function ratingProblem(value: string, decimal: Mark): string {
  if (value === '') return 'the rating is blank or NaN.';
  const rating = `the rating ${quoteValue(value)}`;
  if (/^[-+]?inf/i.test(value) || Math.abs(Number(value)) > 3.4e38)
    return `${rating} is infinite or beyond ±3.4e38.`;
  if (/^[-+−]?\d*[.,]\d+$/.test(value))
    return `${rating} is not a number with ${quoteValue(decimal)} as the decimal mark (--decimal).`;
  return `${rating} is not a number.`;
}
