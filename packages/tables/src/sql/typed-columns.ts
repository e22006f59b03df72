import { USUAL_NAMES, plainName } from '../read/column-names.ts';
import type { SourceColumn, SourceTable } from '../source-table.ts';
import { sqlName } from '../sql-text.ts';
import type { Workspace } from '../workspace.ts';

const ID_NAMES = new Set([...USUAL_NAMES.user, ...USUAL_NAMES.item].flat());
const WHOLE = String.raw`-?(0|[1-9]\d*)`;
const DAY = String.raw`\d{4}-\d\d-\d\d`;

interface Reading {
  readonly pattern: string;
  readonly value: string;
}

/** The types to try for a text column, best first. None accepts `007`, or an integer that it would round. */
function readingsOf(text: string, decimal: string): Reading[] {
  return [
    { pattern: WHOLE, value: `try_cast(${text} AS BIGINT)` },
    {
      pattern: String.raw`-?(0|[1-9]\d{0,14})?([${decimal}]\d+)?([eE][-+]?\d\d?)?`,
      value: `try_cast(replace(${text}, ',', '.') AS DOUBLE)`,
    },
    { pattern: '(?i)true|false', value: `try_cast(${text} AS BOOLEAN)` },
    { pattern: DAY, value: `try_cast(${text} AS DATE)` },
    { pattern: `${DAY}([T ].*)?`, value: `try_cast(${text} AS TIMESTAMPTZ)::TIMESTAMP` },
  ];
}

function isId({ name }: SourceColumn): boolean {
  return ID_NAMES.has(plainName(name)) || /(^|[^a-z])id$|I[dD]$/.test(name);
}

/**
 * A SELECT of the source in which a column of text becomes numbers, booleans or times if every value of it
 * is one. Ids stay text, as they are in a model.
 */
export async function typedSelect(workspace: Workspace, table: SourceTable): Promise<string> {
  if (['parquet', 'mysql'].includes(table.detected.format)) return `FROM ${table.relation}`;
  const columns = table.columns.map((column) => {
    const name = sqlName(column.name);
    const mayChange = column.type === 'VARCHAR' && !isId(column);
    const text = `nullif(trim(${name}), '')`;
    return { name, text, readings: mayChange ? readingsOf(text, table.detected.decimal ?? '.') : [] };
  });
  const keepFitting = async (rows: string, ifAllBlank: boolean): Promise<void> => {
    const tests = columns.flatMap(({ text, readings }) =>
      readings.map(
        ({ pattern, value }) =>
          `coalesce(bool_and(CASE WHEN regexp_full_match(${text}, '${pattern}') THEN ${value} IS NOT NULL WHEN ${text} IS NOT NULL THEN false END), ${ifAllBlank})`,
      ),
    );
    if (tests.length === 0) return;
    const [{ fits }] = await workspace.rows<{ fits: boolean[] }>(
      `SELECT [${tests.join(', ')}] AS fits FROM ${rows}`,
    );
    for (const column of columns) column.readings = column.readings.filter(() => fits.shift());
  };
  // The first rows rule out most types cheaply, and only the types that remain are tested on every row.
  await keepFitting(`(FROM ${table.relation} LIMIT 1000)`, true);
  await keepFitting(table.relation, false);
  const values = columns.map(({ name, readings }) => `${readings.at(0)?.value ?? name} AS ${name}`);
  return `SELECT ${values.join(', ')} FROM ${table.relation}`;
}
