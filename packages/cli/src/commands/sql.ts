import { basename } from 'node:path';
import { addAbortSignal } from 'node:stream';
import { text } from 'node:stream/consumers';
import { quoteValue, redactValue } from '@halfstep/errors';
import { modelTables } from '@halfstep/explore';
import { fileFields } from '@halfstep/pipeline';
import { filesReadBy, SqlSession, statementsOf, type LazyTable } from '@halfstep/tables';
import { examples, type AddCommand, type Context } from '../context.ts';
import { collect, JobFlags, usageError, wholeNumber } from '../flags.ts';
import { addOutFlags, checkOut, deliver, type OutFlags } from '../list-flags.ts';
import { drawTables, promptForSql } from '../prompts/sql-prompt.ts';
import { SOURCE_HELP } from '../source-flags.ts';

interface SqlFlags extends OutFlags {
  readonly table?: string[];
  readonly model?: string;
  readonly top: number;
  readonly includeSeen?: boolean;
}

export const addSql: AddCommand = (program, context) => {
  const command = program
    .command('sql')
    .description("query sources and a model's factors, history and recommendations")
    .argument('[query]', 'DuckDB SQL; without it, statements come from stdin or a prompt')
    .option(
      '-t, --table <name=source>',
      `${SOURCE_HELP}; a file alone gives its own name; repeat the flag for each`,
      collect,
    )
    .option(
      '--model <folder>',
      "a folder or a job's name; adds the tables user_factors, item_factors, history and recommendations",
    )
    .option('-n, --top <count>', "the length of each user's list in recommendations", wholeNumber('-n'), 10)
    .option('--include-seen', 'keep the pairs that the model was trained on in recommendations')
    .addHelpText(
      'after',
      examples(
        `sql "SELECT rating, count(*) FROM 'ratings.csv' GROUP BY 1 ORDER BY 1"`,
        'sql --model model "SELECT item, count(*) AS lists FROM recommendations GROUP BY 1" --out reach.csv',
        'sql --model model --table ratings.csv --table films=movies.csv',
      ),
    );
  const flags = new JobFlags(addOutFlags(command)).add('Reading', 'interactions', Object.keys(fileFields));
  command.action(async (query: string | undefined, given: SqlFlags) => {
    const reading = flags.jobFor('-').interactions;
    const sources = Object.fromEntries(
      [...namedSources(given.table ?? [])].map(([name, source]) => [name, { ...reading, source }]),
    );
    const script =
      query ?? (process.stdin.isTTY ? undefined : await text(addAbortSignal(context.signal, process.stdin)));
    const statements = script === undefined ? undefined : statementsOf(script);
    if (statements?.length === 0)
      throw usageError('There is no SQL to run. Give a query as an argument, or on stdin.');
    if (given.out !== undefined && !statements)
      throw usageError('--out needs a query, as an argument or on stdin.');
    await checkOut(
      given,
      Object.fromEntries([
        ...Object.entries(sources).map(([name, source]) => [`the table ${name}`, source]),
        ...(statements ?? []).flatMap(filesReadBy).map((path, at) => [`file ${at + 1} of the query`, path]),
      ]),
      context,
    );
    const lazyTables = await tablesOfModel(given, context);
    await SqlSession.use(
      { sources, lazyTables, reading, signal: context.signal, onWarning: context.warn },
      (session) =>
        statements
          ? runScript(session, statements, given, context)
          : promptForSql(session, context, given.escapeFormulas),
    );
  });
};

function namedSources(specifications: readonly string[]): Map<string, string> {
  const sources = new Map<string, string>();
  for (const specification of specifications) {
    const [, named, source = specification] = /^([\p{L}_][\p{L}\d_]*)=(.+)$/su.exec(specification) ?? [];
    const name = named ?? basename(source).split('.')[0].replace(/[- ]/g, '_');
    if (named === undefined && (source.includes('://') || !/^[\p{L}_][\p{L}\d_]*$/u.test(name)))
      throw usageError(`--table ${quoteValue(redactValue(source))} needs a name. Write --table NAME=SOURCE.`);
    if (sources.has(name))
      throw usageError(`Two tables have the name ${quoteValue(name)}. Name each with --table NAME=SOURCE.`);
    sources.set(name, source);
  }
  return sources;
}

async function tablesOfModel(
  { model, top, includeSeen }: SqlFlags,
  context: Context,
): Promise<Map<string, LazyTable> | undefined> {
  if (model === undefined) return undefined;
  return modelTables(await context.openModel(model), {
    top,
    includeSeen,
    withSession: (signal, work) => context.withSession('sql', work, signal),
  });
}

/** Each result goes to stdout, except that with --out the last statement's result is written there. */
async function runScript(
  session: SqlSession,
  statements: string[],
  given: SqlFlags,
  context: Context,
): Promise<void> {
  for (const [at, statement] of statements.entries()) {
    if (statement === '.exit' || statement === '.quit') return;
    if (statement.startsWith('.')) {
      if (statement !== '.tables')
        throw usageError(`A script has no command ${quoteValue(statement)}. It may use .tables and .exit.`);
      await context.output.write(`${await drawTables(session)}\n`);
      continue;
    }
    const out = at === statements.length - 1 ? given.out : undefined;
    const hadRows = await session.run(statement, (result) =>
      deliver(result, { ...given, out }, context).then(() => true),
    );
    if (out !== undefined && !hadRows)
      throw usageError('The last statement is not a query, so --out has nothing to write.');
  }
}
