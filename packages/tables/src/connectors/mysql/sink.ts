import { randomBytes } from 'node:crypto';
import { setTimeout as delay } from 'node:timers/promises';
import { HalfstepError, InputError } from '@halfstep/errors';
import type { ResultBatch, ResultShape } from '../../write/result-table.ts';
import { RowWriter } from '../../write/row-writer.ts';
import type { Sink, Staging } from '../../write/sink.ts';
import { mysqlName, parseMysqlUrl, tableOf, type MysqlAddress } from './address.ts';
import { ERRNO, errnoOf } from './failures.ts';
import { checkReplaceableTable, createTable, mysqlString, valuesSyntax } from './published-table.ts';
import { MysqlSession } from './session.ts';

/** Well under the smallest max_allowed_packet that any server has by default. */
const STATEMENT_BYTES = 1 << 19;
const DEFAULT_SWAP_SECONDS = 60;
const WORKING_TABLE = /^(_halfstep_[0-9a-f]{16})_(new|old)$/;
/** The table that tests a destination. It has a key, since many hosted servers refuse a table without one. */
const PROBE: ResultShape = { columns: [{ name: 'rank', type: 'int' }], key: ['rank'] };

/**
 * Rows go into `<owner>_new`, and one RENAME moves the live table to `<owner>_old` and that one into its
 * place. The publisher holds a server lock named `<owner>`, which ends with its connection: working tables
 * whose lock is free were left by a killed run.
 */
class MysqlStaging implements Staging {
  readonly #session: MysqlSession;
  readonly #address: MysqlAddress;
  readonly #database: string;
  readonly #live: string;
  readonly #owner = `_halfstep_${randomBytes(8).toString('hex')}`;
  readonly #new: string;
  readonly #old: string;
  readonly #shape: ResultShape | undefined;
  readonly #writer: RowWriter;
  readonly #swapSeconds: number;
  readonly #signal: AbortSignal | undefined;
  /** The INSERT that the server works on while the next rows are computed. */
  #inserting: Promise<unknown> = Promise.resolve();

  private constructor(session: MysqlSession, target: Target, shape?: ResultShape, signal?: AbortSignal) {
    this.#session = session;
    this.#address = target.address;
    this.#database = mysqlName(target.database);
    this.#live = `${this.#database}.${mysqlName(target.table)}`;
    this.#new = `${this.#database}.${this.#owner}_new`;
    this.#old = `${this.#database}.${this.#owner}_old`;
    this.#shape = shape;
    this.#writer = new RowWriter(valuesSyntax(shape ?? PROBE));
    this.#swapSeconds = target.swapSeconds;
    this.#signal = signal;
  }

  static async open(target: Target, shape?: ResultShape, signal?: AbortSignal): Promise<MysqlStaging> {
    // The session gets no signal: a cancelled run still needs it, to drop its working table.
    const staging = new MysqlStaging(await MysqlSession.open(target.address), target, shape, signal);
    await staging.#prepare().catch(async (error: unknown) => {
      await staging.close().catch(() => undefined);
      throw error;
    });
    return staging;
  }

  async #prepare(): Promise<void> {
    const session = this.#session;
    await session.run("SET sql_mode = 'STRICT_ALL_TABLES', autocommit = 1");
    await checkReplaceableTable(session, this.#live, this.#address.name, this.#shape);
    await session.run(`DO GET_LOCK('${this.#owner}', 0)`);
    await createTable(session, this.#old, this.#shape ?? PROBE);
    // Renaming needs rights that creating does not, and it is better to learn that before the rows come.
    await session.run(`RENAME TABLE ${this.#old} TO ${this.#new}`);
  }

  async removeLeftovers(): Promise<void> {
    for (const [table = ''] of await this.#session.rows(
      `SHOW TABLES FROM ${this.#database} LIKE '_halfstep_%'`,
    )) {
      const owner = WORKING_TABLE.exec(table)?.[1];
      if (owner === undefined) continue;
      const [[isFree]] = await this.#session.rows(`SELECT IS_FREE_LOCK(${mysqlString(owner)})`);
      if (isFree === '1') await this.#drop(`${this.#database}.${table}`).catch(() => undefined);
    }
  }

  async write(batch: ResultBatch): Promise<void> {
    for (let row = 0; row < batch.length; row++) {
      this.#writer.row(batch, row);
      if (this.#writer.length >= STATEMENT_BYTES) await this.#insert();
    }
  }

  async #insert(): Promise<void> {
    await this.#inserting;
    this.#inserting = this.#session.run(
      `INSERT INTO ${this.#new} VALUES ${this.#writer.take().toString('utf8', 1)}`,
    );
    // A failure is reported by the next insert, or by finish.
    this.#inserting.catch(() => undefined);
  }

  async finish(): Promise<void> {
    if (this.#writer.length > 0) await this.#insert();
    await this.#inserting;
  }

  async swap(): Promise<void> {
    const deadline = Date.now() + this.#swapSeconds * 1000;
    // New readers queue behind a RENAME that waits, so each try is short and they get a turn between tries.
    await this.#session.run('SET lock_wait_timeout = 1');
    for (;;) {
      try {
        const exists = await checkReplaceableTable(
          this.#session,
          this.#live,
          this.#address.name,
          this.#shape,
        );
        const retire = exists ? `${this.#live} TO ${this.#old}, ` : '';
        await this.#session.run(`RENAME TABLE ${retire}${this.#new} TO ${this.#live}`);
        return;
      } catch (error) {
        // The table can be locked, or have been made by another publisher just now.
        if (![ERRNO.lockTimeout, ERRNO.deadlock, ERRNO.tableExists].includes(errnoOf(error) ?? 0))
          throw error;
      }
      if (Date.now() >= deadline) {
        throw new HalfstepError(
          'TABLE_BUSY',
          `Could not replace ${this.#address.name} within ${this.#swapSeconds} s, so it keeps its old rows. ` +
            'An open transaction or a backup is using it: end that, or raise swapTimeout in the URL.',
        );
      }
      await delay(500);
      this.#signal?.throwIfAborted();
    }
  }

  async #drop(tables: string): Promise<void> {
    await this.#session.run('SET lock_wait_timeout = 5');
    await this.#session.run(`DROP TABLE IF EXISTS ${tables}`);
  }

  async close(): Promise<void> {
    await this.#inserting.catch(() => undefined);
    await this.#drop(`${this.#new}, ${this.#old}`).finally(() => this.#session.close());
  }
}

interface Target {
  readonly address: MysqlAddress;
  readonly database: string;
  readonly table: string;
  readonly swapSeconds: number;
}

export function mysqlSink(url: string): Sink {
  const address = parseMysqlUrl(url);
  const table = address.values.text('table');
  if (!table || address.values.text('query')) {
    throw new InputError('BAD_DESTINATION', `To publish to ${address.name}, give ?table=name and no query.`);
  }
  const swapSeconds = address.values.whole('swapTimeout', 1, 86_400) ?? DEFAULT_SWAP_SECONDS;
  const target = { address, swapSeconds, ...tableOf(address, table) };
  return {
    name: address.name,
    swapOrder: 0,
    explain: (error) => error,
    async check(shape) {
      await (await MysqlStaging.open(target, shape)).close();
    },
    async stage(shape, { signal }) {
      const staging = await MysqlStaging.open(target, shape, signal);
      // Should this fail, the first insert fails the same way, and then the staging is closed.
      await staging.removeLeftovers().catch(() => undefined);
      return staging;
    },
  };
}
