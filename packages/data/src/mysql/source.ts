import { setMaxListeners } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { InputError, closestName, explainFileError, formatCount, quoteValue } from '@halfstep/errors';
import type { SourceColumn, SourceTable } from '../source-table.ts';
import type { Workspace } from '../workspace.ts';
import { mysqlName, parseMysqlUrl, tableOf, type MysqlAddress } from './address.ts';
import { describeColumns, type MysqlColumn } from './columns.ts';
import { ERRNO, errnoOf, isTransient } from './failures.ts';
import { badOption, type MysqlOptions } from './options.ts';
import { planRanges, type RangePlan } from './ranges.ts';
import { MysqlSession } from './session.ts';
import { selectSpooled, spoolRows, type Spool } from './spool.ts';

const MAX_CONNECTIONS = 8;
const RETRY_DELAYS_MS = [100, 1000, 4000];
const UNLIMITED_ORDER = /\border\s+by\b(?!.*\b(limit|fetch|offset)\b)/is;

/** What follows FROM. A query becomes a derived table, which only a SELECT can be. */
function fromClause(address: MysqlAddress): string {
  const [table, query] = [address.values.text('table'), address.values.text('query')];
  if (table && query) throw badOption(`${address.name} has both a table and a query. Give one of them.`);
  if (query) {
    const select = query.trimEnd().replace(/;+$/, '');
    // MariaDB drops a derived table's ORDER BY unless a LIMIT comes with it.
    return `(${select}\n${UNLIMITED_ORDER.test(select) ? 'LIMIT 18446744073709551615' : ''}) AS source`;
  }
  if (!table) throw badOption(`${address.name} does not say what to read. Add ?table=name, or give a query.`);
  if (/^\s*\(\s*(select|with)\b/i.test(table)) return /\)\s*$/.test(table) ? `${table} AS source` : table;
  const named = tableOf(address, table);
  return `${mysqlName(named.database)}.${mysqlName(named.table)}`;
}

async function readOnly<T>(
  address: MysqlAddress,
  signal: AbortSignal | undefined,
  work: (session: MysqlSession) => Promise<T>,
): Promise<T> {
  const session = await MysqlSession.open(address, signal);
  try {
    await session.run('SET SESSION TRANSACTION READ ONLY');
    const initial = address.values.text('sessionInitStatement');
    if (initial) await session.run(initial);
    return await work(session);
  } finally {
    await session.close();
  }
}

async function withRetries<T>(signal: AbortSignal | undefined, attempt: () => Promise<T>): Promise<T> {
  for (const pause of RETRY_DELAYS_MS) {
    try {
      return await attempt();
    } catch (error) {
      if (!isTransient(error)) throw error;
      await delay(pause, undefined, { signal }).catch(() => signal?.throwIfAborted());
    }
  }
  return attempt();
}

async function suggestTable(session: MysqlSession, address: MysqlAddress, error: unknown): Promise<never> {
  const text = address.values.text('table');
  if (errnoOf(error) !== ERRNO.noSuchTable || !text || text.startsWith('(')) throw error;
  const { database, table } = tableOf(address, text);
  const tables = await session.rows(`SHOW TABLES FROM ${mysqlName(database)}`).catch(() => []);
  const near = closestName(table, tables.map(String));
  if (near === undefined) throw error;
  throw new InputError('NOT_FOUND', `${address.name}: no such table. Did you mean ${quoteValue(near)}?`);
}

/** A MySQL table or query whose columns are known, and whose rows have not been read. */
export class MysqlSource {
  /** Holds no password. */
  readonly name: string;
  readonly columns: readonly SourceColumn[];
  readonly #address: MysqlAddress;
  readonly #from: string;
  readonly #columns: readonly MysqlColumn[];
  readonly #ranges: RangePlan;

  private constructor(address: MysqlAddress, from: string, columns: readonly MysqlColumn[]) {
    this.name = address.name;
    this.columns = columns.map(({ name, type }) => ({ name, type }));
    this.#address = address;
    this.#from = from;
    this.#columns = columns;
    this.#ranges = planRanges(address.values, from, columns);
  }

  /** Checks the connection, the options and the SQL. */
  static async describe(url: string, options: MysqlOptions = {}, signal?: AbortSignal): Promise<MysqlSource> {
    const address = parseMysqlUrl(url, options);
    const from = fromClause(address);
    return readOnly(address, signal, async (session) => {
      const conditions = ['FALSE', ...address.values.all('predicates')].map((clause) => `(${clause}\n)`);
      const fields = await session
        .run(`SELECT * FROM ${from} WHERE ${conditions.join(' OR ')} LIMIT 0`)
        .catch((error: unknown) => suggestTable(session, address, error));
      return new MysqlSource(address, from, describeColumns(fields));
    });
  }

  /** Copies every row into the workspace, or fails. With `only`, just those columns are fetched. */
  async read(workspace: Workspace, only?: readonly string[]): Promise<SourceTable> {
    const columns = this.#columns.filter(({ name }) => only?.includes(name) ?? true);
    const folder = await mkdtemp(join(workspace.scratchFolder, 'mysql-'));
    const relation = workspace.tableName('mysql');
    try {
      const spools = await this.#spoolRanges(columns, folder, workspace.signal);
      await workspace.run(`CREATE TABLE ${relation} AS ${selectSpooled(spools, columns)}`);
    } catch (error) {
      throw explainFileError(error, `keep the rows of ${this.name} in ${workspace.scratchFolder}`);
    } finally {
      await rm(folder, { recursive: true, force: true });
    }
    return {
      name: this.name,
      columns: columns.map(({ name, type }) => ({ name, type })),
      relation,
      detected: { format: 'mysql' },
      placeOf: async (index) => `${this.name}, row ${formatCount(index + 1)}`,
      release: () => workspace.run(`DROP TABLE IF EXISTS ${relation}`),
    };
  }

  async #spoolRanges(columns: readonly MysqlColumn[], folder: string, outer?: AbortSignal): Promise<Spool[]> {
    const address = this.#address;
    const failed = new AbortController();
    const signal = AbortSignal.any(outer ? [outer, failed.signal] : [failed.signal]);
    setMaxListeners(0, signal);
    const ranges = await withRetries(signal, () => readOnly(address, signal, this.#ranges));
    const select = `SELECT ${columns.map(({ selected }) => selected).join(', ')} FROM ${this.#from}`;
    const spools: Spool[] = [];
    const queue = ranges.entries();
    const reader = async (): Promise<void> => {
      for (const [index, range] of queue) {
        const [sql, path] = [`${select} WHERE (${range}\n)`, join(folder, `${index}.csv`)];
        spools[index] = await withRetries(signal, () =>
          readOnly(address, signal, (session) => spoolRows(session, sql, columns, path)),
        );
      }
    };
    const count = Math.min(Number(address.values.text('numPartitions') ?? Infinity), MAX_CONNECTIONS);
    await Promise.all(
      Array.from({ length: count }, () => reader().catch((error: unknown) => failed.abort(error))),
    );
    signal.throwIfAborted();
    return spools;
  }
}
