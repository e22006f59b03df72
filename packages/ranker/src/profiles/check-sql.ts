import { InputError, quoteValue } from '@halfstep/errors';
import type { SourceColumn, Workspace } from '@halfstep/tables';
import type { ProfileSettings } from '../settings.ts';

const MAX_DERIVED_COLUMNS = 200;
/** Functions that look beyond the row: at settings, the catalogue, the clock or chance. */
const OUTSIDE =
  /^(current_\w+|get_?(env|variable|current_\w+|block_size)|(pg|duckdb)_\w+|json_\w*serialize\w*|in_search_path|write_log|sleep_ms|now|today|transaction_timestamp|random|setseed|(gen_random_)?uuid(v\d)?|nextval|currval)$/i;
const CLOCK_WORD = /^(current_(date|time|timestamp)|localtime(stamp)?)$/i;

interface Parsed {
  readonly error_message?: string;
  readonly statements?: { node: { select_list?: unknown[]; from_table?: { type: string } } }[];
}

/** Brackets an expression on lines of its own, so that an SQL comment at its end cannot swallow what follows. */
export function enclosed(expression: string): string {
  return `(\n${expression}\n)`;
}

/**
 * A job may come from anywhere, so each piece of its SQL must be one expression over the row. It then runs in
 * a database that can reach no file and change no setting.
 */
export async function checkExpressions(
  workspace: Workspace,
  side: string,
  { derive = {}, where }: ProfileSettings,
  columns: readonly SourceColumn[],
): Promise<void> {
  const refuse = (key: string, problem: string): InputError =>
    new InputError('BAD_SQL', `${side}.${key} ${problem}`);
  if (Object.keys(derive).length > MAX_DERIVED_COLUMNS)
    throw refuse('derive', `may have at most ${MAX_DERIVED_COLUMNS} columns.`);
  const taken = new Set(columns.map(({ name }) => name.toLowerCase()));
  for (const name of Object.keys(derive)) {
    if (taken.has(name.toLowerCase()) || name.startsWith('__'))
      throw refuse(`derive.${name}`, 'has the name of another column, or starts with "__". Rename it.');
    taken.add(name.toLowerCase());
  }
  const expressions = Object.entries(derive).map(([name, sql]) => [`derive.${name}`, sql]);
  for (const [key, sql] of where ? [...expressions, ['where', where]] : expressions) {
    // The text is parsed both bare and in brackets, which proves that it cannot close those brackets.
    for (const text of [sql, enclosed(sql)]) {
      const [{ tree }] = await workspace.rows<{ tree: string }>(
        'SELECT json_serialize_sql($1::VARCHAR)::VARCHAR AS tree',
        [`SELECT ${text}`],
      );
      const problem = problemIn(tree);
      if (problem) throw refuse(key, `is ${quoteValue(sql)}, which ${problem}`);
    }
  }
}

function problemIn(tree: string): string | undefined {
  let problem: string | undefined;
  const { error_message: error, statements = [] } = JSON.parse(tree, (key, value: unknown) => {
    const isOutside =
      (key === 'function_name' && OUTSIDE.test(String(value))) ||
      (key === 'column_names' && CLOCK_WORD.test(String(value)));
    if (isOutside)
      problem = `uses ${String(value)}. An expression may depend only on its row; __cutoff stands for the present.`;
    if (key === 'class' && value === 'SUBQUERY') problem = 'has a subquery. Use only the columns of the row.';
    return value;
  }) as Parsed;
  if (error) return `is not an SQL expression: ${error}.`;
  const node = statements[0]?.node;
  const isOne =
    statements.length === 1 && node.select_list?.length === 1 && node.from_table?.type === 'EMPTY';
  return problem ?? (isOne ? undefined : 'is not one SQL expression. Write one such as forks / (stars + 1).');
}
