import { setMaxListeners } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { closestName, formatCount, InputError, quoteValue } from '@halfstep/errors';
import { explainScratchError } from '@halfstep/resources';
import type { ReadOptions, SourceTable } from '../../source-table.ts';
import type { Workspace } from '../../workspace.ts';
import { mysqlName, parseMysqlUrl, tableOf, type MysqlAddress } from './address.ts';
import { describeColumns, type MysqlColumn } from './columns.ts';
import { ERRNO, errnoOf, isTransient } from './failures.ts';
import { optionsError } from './options.ts';
import { planRanges } from './ranges.ts';
import { MysqlSession } from './session.ts';
import { selectSpooled, spoolRows, type Spool } from './spool.ts';

const MAX_CONNECTIONS = 8;
/** `pickColumns` sees this many rows, which is enough to tell what each column holds. */
const FIRST_ROWS = 500;
/** A query that sorts or groups a large table says nothing until it has its first row. */
const SILENCE_SECONDS = 3600;
const RETRY_DELAYS_MS = [100, 1000, 4000];
const UNLIMITED_ORDER = /\border\s+by\b(?!.*\b(limit|fetch|offset)\b)/is;

interface Reading {
  readonly workspace: Workspace;
  readonly address: MysqlAddress;
  readonly from: string;
}

/** The line break ends a comment that the user's SQL may finish with. */
const enclosed = (sql: string): string => `(${sql}\n)`;

/** What follows FROM. A query becomes a derived table, which only a SELECT can be. */
function fromClause(address: MysqlAddress): string {
  const [table, query] = [address.values.text('table'), address.values.text('query')];
  if (table && query) throw optionsError(`${address.name} has both a table and a query. Give one of them.`);
  if (query) {
    const select = query.trimEnd().replace(/;+$/, '');
    // MariaDB drops a derived table's ORDER BY unless a LIMIT comes with it.
    return `(${select}\n${UNLIMITED_ORDER.test(select) ? 'LIMIT 18446744073709551615' : ''}) AS source`;
  }
  if (!table)
    throw optionsError(`${address.name} does not say what to read. Add ?table=name, or give a query.`);
  if (/^\s*\(\s*(select|with)\b/i.test(table)) return /\)\s*$/.test(table) ? `${table} AS source` : table;
  const named = tableOf(address, table);
  return `${mysqlName(named.database)}.${mysqlName(named.table)}`;
}

async function readOnly<T>(
  address: MysqlAddress,
  signal: AbortSignal | undefined,
  work: (session: MysqlSession) => Promise<T>,
): Promise<T> {
  const session = await MysqlSession.open(address, { signal, silenceSeconds: SILENCE_SECONDS });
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

/** Runs each SELECT on a connection of its own, and restarts a SELECT whose connection is lost. */
async function spoolAll(
  { address, workspace }: Reading,
  selects: readonly string[],
  columns: readonly MysqlColumn[],
  folder: string,
): Promise<Spool[]> {
  const failed = new AbortController();
  const signal = AbortSignal.any([failed.signal, ...(workspace.signal ? [workspace.signal] : [])]);
  setMaxListeners(0, signal);
  const spools: Spool[] = [];
  const queue = selects.entries();
  const reader = async (): Promise<void> => {
    for (const [index, sql] of queue) {
      const path = join(folder, `${index}.csv`);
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

/** Copies into the workspace every row of every part, or fails. A part is what follows WHERE. */
async function copyRows(
  reading: Reading,
  columns: readonly MysqlColumn[],
  parts: readonly string[],
): Promise<SourceTable> {
  const { workspace, from } = reading;
  const { name } = reading.address;
  const select = `SELECT ${columns.map(({ selected }) => selected).join(', ')} FROM ${from} WHERE`;
  const selects = parts.map((part) => `${select} ${part}`);
  const folder = await mkdtemp(join(workspace.scratchFolder, 'mysql-'));
  let relation: string;
  try {
    const spools = await spoolAll(reading, selects, columns, folder);
    const bytes = spools.reduce((sum, { tableBytes }) => sum + tableBytes, 0);
    relation = await workspace.placeTable('mysql', bytes, `Loading ${name}`);
    await workspace.run(`CREATE TABLE ${relation} AS ${selectSpooled(spools, columns)}`);
  } catch (error) {
    throw explainScratchError(error, workspace.scratchFolder);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
  return {
    name,
    columns: columns.map((column) => ({ name: column.name, type: column.type })),
    relation,
    detected: { format: 'mysql' },
    placeOf: async (index) => `${name}, row ${formatCount(index + 1)}`,
    release: () => workspace.run(`DROP TABLE IF EXISTS ${relation}`),
  };
}

export async function openMysql(
  workspace: Workspace,
  url: string,
  options: ReadOptions,
): Promise<SourceTable> {
  const { signal } = workspace;
  const address = parseMysqlUrl(url, options);
  const from = fromClause(address);
  const reading = { workspace, address, from };
  const predicates = address.values.all('predicates').map(enclosed).join(' OR ') || 'TRUE';
  const fields = await readOnly(address, signal, (session) =>
    session
      .run(`SELECT * FROM ${from} WHERE ${predicates} LIMIT 0`)
      .catch((error: unknown) => suggestTable(session, address, error)),
  );
  let columns = describeColumns(fields);
  const ranges = planRanges(address.values, from, columns);
  const firstRows = (limit: number): Promise<SourceTable> =>
    copyRows(reading, columns, [`${predicates} LIMIT ${limit}`]);
  if (options.limit !== undefined) return firstRows(options.limit);

  // Only plain tables are sampled: a query has chosen its columns, and its LIMIT may cost a full run.
  if (options.pickColumns && from.startsWith('`')) {
    const first = await firstRows(FIRST_ROWS);
    const picked = await options.pickColumns(first).finally(() => first.release());
    columns = columns.filter(({ name }) => picked.includes(name));
  }
  const parts = await withRetries(signal, () => readOnly(address, signal, ranges));
  return copyRows(reading, columns, parts.map(enclosed));
}
