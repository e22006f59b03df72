import { checkSettings, InputError, quoteValue } from '@halfstep/errors';
import { displayedRows, modelTables } from '@halfstep/explore';
import { checkSource } from '@halfstep/features';
import { Home, openModel, tableFields } from '@halfstep/pipeline';
import { collectRows, SqlSession, statementsOf, type ResultTable, type Source } from '@halfstep/tables';
import { z } from 'zod';
import { ALSModel } from './als-model.ts';
import { limited } from './limits.ts';
import { compute } from './lists.ts';
import { checkOptions, COMPUTE, type Checks } from './option-checks.ts';
import { signalOf, warnerOf, type ComputeOptions, type SourceOptions } from './options.ts';

export interface SqlOptions extends ComputeOptions {
  /** Sources by the names that the query uses; `{ source, delimiter, … }` also says how to read one. */
  readonly tables?: Readonly<
    Record<
      string,
      Source | ({ readonly source: Source } & Omit<SourceOptions, `${string}Col` | 'timeFormat'>)
    >
  >;
  /** A model, its folder or its job's name, which adds `user_factors`, `item_factors`, `history` and `recommendations`. */
  readonly model?: ALSModel | string;
  /** The length of each user's list in `recommendations`; 10 by default. */
  readonly top?: number;
  readonly includeSeen?: boolean;
}

const SQL = {
  tables: z.record(z.string(), z.unknown()).optional(),
  model: z
    .custom(
      (value) => typeof value === 'string' || value instanceof ALSModel,
      'must be an ALSModel or its folder',
    )
    .optional(),
  top: z.int().min(1).optional(),
  includeSeen: z.boolean().optional(),
  ...COMPUTE,
} satisfies Checks<SqlOptions>;

/** Runs DuckDB SQL, and gives the rows of the last statement. Whole numbers beyond 2^53 come as text. */
export async function sql<Row extends object = Record<string, unknown>>(
  query: string,
  options: SqlOptions = {},
): Promise<Row[]> {
  checkOptions('sql', options, SQL);
  const statements = typeof query === 'string' ? statementsOf(query) : [];
  if (statements.length === 0)
    throw new InputError('BAD_QUERY', `The query ${quoteValue(query)} holds no SQL statement.`);
  return limited(options, () => runStatements<Row>(statements, options));
}

async function runStatements<Row extends object>(
  statements: readonly string[],
  options: SqlOptions,
): Promise<Row[]> {
  const { tables = {}, model, top = 10, includeSeen, master } = options;
  const longForms = Object.entries(tables).map(([name, table]) => [
    name,
    Object.hasOwn(Object(table), 'source') ? table : { source: table },
  ]);
  const schema = z.object({ tables: z.record(z.string().min(1), z.strictObject(tableFields)) });
  const sources = checkSettings(schema, { tables: Object.fromEntries(longForms) }).tables;
  for (const [name, { source }] of Object.entries(sources)) checkSource(`sql: tables.${name}`, source);
  const onWarning = warnerOf(options);
  const lazyTables =
    model === undefined
      ? undefined
      : modelTables(
          typeof model === 'string'
            ? await openModel(new Home(options.home), model, { onWarning })
            : ALSModel.unwrap(model),
          {
            top,
            includeSeen,
            withSession: (signal, work) => compute({ master, signal, onWarning }, work, 'sql'),
          },
        );
  return SqlSession.use({ sources, lazyTables, signal: signalOf(options), onWarning }, async (session) => {
    for (const statement of statements.slice(0, -1)) await session.run(statement, async () => undefined);
    return displayedRows(((await session.run(statements[statements.length - 1], parsedRows)) ?? []) as Row[]);
  });
}

async function parsedRows(table: ResultTable): Promise<object[]> {
  const rows = await collectRows<Record<string, unknown>>(table);
  for (const { name } of table.columns.filter(({ type }) => type === 'json' || type === 'boolean'))
    for (const row of rows) row[name] = JSON.parse(String(row[name]));
  return rows;
}
