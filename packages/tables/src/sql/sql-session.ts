import type * as DuckDB from '@duckdb/node-api';
import {
  closestName,
  formatCount,
  HalfstepError,
  InputError,
  messageOf,
  quoteValue,
  redactPasswords,
  redactValue,
} from '@halfstep/errors';
import { preferAbort } from '../aborts.ts';
import { withTable } from '../read/open-table.ts';
import { tableWarnings } from '../read/table-warnings.ts';
import type { ReadOptions, Source } from '../source-table.ts';
import { sqlName } from '../sql-text.ts';
import { loadDuckDb, Workspace } from '../workspace.ts';
import { filesNamedIn } from './named-files.ts';
import { resultAsText, resultOfTable, type QueryResult } from './query-result.ts';
import { firstWords } from './statements.ts';
import { TableWriter } from './table-writer.ts';
import { typedSelect } from './typed-columns.ts';

/** A table that is computed when a statement first needs it. */
export interface LazyTable {
  readonly description: string;
  write(writer: TableWriter): Promise<void>;
}

export interface SqlOptions {
  readonly sources: Readonly<Record<string, ReadOptions & { readonly source: Source }>>;
  /** Keyed by lower-case name. A source hides a lazy table of the same name. */
  readonly lazyTables?: ReadonlyMap<string, LazyTable>;
  /** The options for reading the files that a statement names directly. */
  readonly reading?: ReadOptions;
  readonly signal?: AbortSignal;
  readonly onWarning: (message: string) => void;
}

const RESULT = '"halfstep result"';
const QUERY_START = /^(\(|(select|from|with|values|table|pivot|unpivot|describe|summarize|show)\b)/;
const DOWNLOAD_START = /^(install\b|force install|update extensions)/;
const TEXT_AS_NUMBER =
  /^(Binder Error: (Cannot (compare|mix)|No function matches).*\bVARCHAR\b(?!\[)|Conversion Error: Could not convert string)/;
const TEXT_REMEDY =
  "Ids are text, as is a column with any value that is not a number. Quote the other value, as in id = '42', or cast, as in try_cast(id AS BIGINT) > 42.";
const MAX_STATEMENT_LENGTH = 10_000_000;

/** A user's statements, in DuckDB's dialect, over tables that halfstep's own readers fill. */
export class SqlSession {
  readonly #workspace: Workspace;
  readonly #connection: DuckDB.DuckDBConnection;
  readonly #options: SqlOptions;

  private constructor(workspace: Workspace, connection: DuckDB.DuckDBConnection, options: SqlOptions) {
    this.#workspace = workspace;
    this.#connection = connection;
    this.#options = options;
  }

  static use<T>(options: SqlOptions, work: (session: SqlSession) => Promise<T>): Promise<T> {
    return Workspace.use({ signal: options.signal }, (workspace) =>
      workspace.connect(async (connection) => {
        const session = new SqlSession(workspace, connection, options);
        for (const [name, { source, ...reading }] of Object.entries(options.sources)) {
          if (await session.#has(name))
            throw new InputError(
              'BAD_SETTING',
              `Two tables have the name ${quoteValue(name)}, as SQL ignores letter case. Rename one.`,
            );
          await session.#read(name, source, reading);
        }
        return work(session);
      }),
    );
  }

  /** Each table's columns, or what it will hold once it is computed. */
  async tables(): Promise<{ name: string; holds: string }[]> {
    const reader = await this.#connection.runAndReadAll(
      `SELECT table_name AS name, string_agg(column_name || ' ' || data_type, ', ' ORDER BY column_index) AS holds
       FROM duckdb_columns() WHERE NOT internal GROUP BY name ORDER BY name`,
    );
    const present = reader.getRowObjectsJS() as { name: string; holds: string }[];
    const waiting = [...(this.#options.lazyTables ?? [])].filter(
      ([lazy]) => !present.some(({ name }) => name.toLowerCase() === lazy),
    );
    return [...present, ...waiting.map(([name, { description }]) => ({ name, holds: description }))];
  }

  /** Runs one statement and passes its rows, if any, to `read`. `stop` aborts it but not the session. */
  async run<T>(
    statement: string,
    read: (result: QueryResult) => Promise<T>,
    stop?: AbortSignal,
  ): Promise<T | undefined> {
    checkStatement(statement);
    const signal = AbortSignal.any([stop, this.#workspace.signal].filter((each) => each !== undefined));
    // The interrupt is repeated, since one that falls between two of the statement's queries is lost.
    const interrupts = setInterval(() => signal.aborted && this.#connection.interrupt(), 50);
    try {
      for (const path of filesNamedIn(statement))
        if (!(await this.#has(path))) await this.#read(path, path, this.#options.reading);
      const result = await this.#withLazyTables(() => this.#execute(statement, signal), signal);
      signal.throwIfAborted();
      return result && (await read(result));
    } catch (error) {
      preferAbort(signal, error);
      throw error;
    } finally {
      clearInterval(interrupts);
      // The drop may fail: in a failed transaction, nothing runs until the user's ROLLBACK.
      await this.#connection.run(`DROP TABLE IF EXISTS ${RESULT}`).catch(() => undefined);
    }
  }

  async #execute(statement: string, signal: AbortSignal): Promise<QueryResult | undefined> {
    const { ResultReturnType, StatementType } = loadDuckDb();
    const connection = this.#connection;
    let isQuery = QUERY_START.test(firstWords(statement));
    // A PIVOT expands to several statements, and cannot be prepared.
    if (isQuery && (await connection.extractStatements(statement)).count === 1) {
      const prepared = await connection.prepare(statement);
      isQuery = prepared.statementType === StatementType.SELECT;
      prepared.destroySync();
    }
    if (!isQuery) {
      const result = await connection.run(statement);
      return result.returnType === ResultReturnType.QUERY_RESULT ? resultAsText(result) : undefined;
    }
    // The result goes into a table, which can spill to disk, since a stream that fails ends with no error.
    await connection
      .run(`CREATE OR REPLACE TEMP TABLE ${RESULT} AS FROM (\n${statement}\n)`)
      .catch((error: unknown) => {
        throw new Error(messageOf(error).replace(/\n+LINE \d+:[^]*/, ''), { cause: error });
      });
    return resultOfTable(connection, RESULT, signal);
  }

  async #withLazyTables<T>(attempt: () => Promise<T>, signal: AbortSignal): Promise<T> {
    for (;;) {
      try {
        return await attempt();
      } catch (error) {
        const missing = /Catalog Error: Table with name (.*) does not exist!/.exec(messageOf(error))?.[1];
        if (missing === undefined) throw explainSqlError(error);
        const lazy = this.#options.lazyTables?.get(missing.toLowerCase());
        if (!lazy || (await this.#has(missing))) throw await this.#unknownTable(missing);
        await lazy.write(new TableWriter(this.#connection, missing.toLowerCase(), signal));
      }
    }
  }

  async #has(table: string): Promise<boolean> {
    const sql = 'FROM information_schema.tables WHERE lower(table_name) = lower($1)';
    return (await this.#connection.run(sql, [table])).rowCount > 0;
  }

  #read(name: string, source: Source, reading: ReadOptions = {}): Promise<void> {
    return withTable(this.#workspace, source, reading, async (table) => {
      tableWarnings(table).forEach((message) => this.#options.onWarning(message));
      await this.#workspace.run(
        `CREATE TABLE ${sqlName(name)} AS ${await typedSelect(this.#workspace, table)}`,
      );
    });
  }

  async #unknownTable(missing: string): Promise<InputError> {
    const names = (await this.tables()).map(({ name }) => name);
    const near = closestName(missing, names);
    const remedy =
      names.length === 0
        ? "Name a source with --table NAME=SOURCE, a model with --model, or a file as in FROM 'ratings.csv'."
        : `The tables are ${names.map(quoteValue).join(', ')}.${near ? ` Did you mean ${quoteValue(near)}?` : ''}`;
    return new InputError(
      'UNKNOWN_TABLE',
      `There is no table ${quoteValue(redactValue(missing))}. ${remedy}`,
    );
  }
}

function checkStatement(statement: string): void {
  if (statement.length > MAX_STATEMENT_LENGTH)
    throw new InputError(
      'BAD_QUERY',
      `A statement may have ${formatCount(MAX_STATEMENT_LENGTH)} characters. Put its data in a table.`,
    );
  if (DOWNLOAD_START.test(firstWords(statement)))
    throw new InputError(
      'BAD_QUERY',
      'halfstep downloads no DuckDB extensions. Name a file or a MySQL table with --table NAME=SOURCE.',
    );
}

function explainSqlError(error: unknown): unknown {
  if (error instanceof HalfstepError) return error;
  const message = redactPasswords(messageOf(error).replace(/^Failed to [\w ]+: /, ''));
  const isMachine = /^(Out of Memory|INTERNAL|FATAL) Error|No space left/.test(message);
  return isMachine
    ? new HalfstepError('QUERY_FAILED', message, { cause: error })
    : new InputError(
        'BAD_QUERY',
        TEXT_AS_NUMBER.test(message) ? `${message.trimEnd()}\n${TEXT_REMEDY}` : message,
      );
}
