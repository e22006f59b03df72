import { randomBytes } from 'node:crypto';
import { setTimeout as delay } from 'node:timers/promises';
import { HalfstepError, InputError, messageOf } from '@halfstep/errors';
import { LEASE_SECONDS } from '@halfstep/storage';
import type { ResultBatch, ResultShape } from '../../write/result-table.ts';
import { RowWriter } from '../../write/row-writer.ts';
import { SwapInDoubt, type StageOptions, type Staging } from '../../write/sink.ts';
import { mysqlName } from './address.ts';
import { ERRNO, errnoOf, isTransient } from './failures.ts';
import { refuseForeignKeys } from './foreign-keys.ts';
import { checkReplaceableTable, createTable, markOfTable, valuesSyntax } from './published-table.ts';
import type { MysqlSession } from './session.ts';
import { TableLock } from './table-lock.ts';
import { connectTo, type Target } from './target.ts';

/** Well under the smallest max_allowed_packet that any server has by default. */
const STATEMENT_BYTES = 1 << 19;
const WORKING_TABLE = /^(_halfstep_[0-9a-f]{16})_(new|old)$/;
/** The table that tests a destination. It has a key, since many hosted servers refuse a table without one. */
const PROBE: ResultShape = { columns: [{ name: 'rank', type: 'int' }], key: ['rank'] };

/** The table can be locked, or have been made by someone else just now. */
function isBusy(error: unknown): boolean {
  return [ERRNO.lockTimeout, ERRNO.deadlock, ERRNO.tableExists].includes(errnoOf(error) ?? 0);
}

/**
 * Rows go into `<stem>_new`, and one RENAME moves the live table to `<stem>_old` and that one into its
 * place. The publisher holds a server lock named `<stem>`, which ends with its connection: working tables
 * whose lock is free were left by a killed run.
 */
export class MysqlStaging implements Staging {
  readonly lock: TableLock;
  #session: MysqlSession;
  readonly #target: Target;
  readonly #options: StageOptions;
  readonly #database: string;
  readonly #stem = `_halfstep_${randomBytes(8).toString('hex')}`;
  readonly #new: string;
  readonly #old: string;
  readonly #shape: ResultShape | undefined;
  readonly #writer: RowWriter;
  /** The working tables that may exist. */
  #working: string[];
  /** The INSERT that the server works on while the next rows are computed. */
  #inserting: Promise<unknown> = Promise.resolve();

  private constructor(session: MysqlSession, target: Target, options: StageOptions, shape?: ResultShape) {
    this.lock = new TableLock(target, options.owner, () => this.#session);
    this.#session = session;
    this.#target = target;
    this.#options = options;
    this.#database = mysqlName(target.database);
    this.#new = `${this.#database}.${this.#stem}_new`;
    this.#old = `${this.#database}.${this.#stem}_old`;
    this.#working = [];
    this.#shape = shape;
    this.#writer = new RowWriter(valuesSyntax(shape ?? PROBE));
  }

  static async open(target: Target, options: StageOptions, shape?: ResultShape): Promise<MysqlStaging> {
    const staging = new MysqlStaging(await connectTo(target, options.signal), target, options, shape);
    await staging.#prepare().catch(async (error: unknown) => {
      await staging.close();
      throw error;
    });
    return staging;
  }

  async #prepare(): Promise<void> {
    const session = this.#session;
    await this.#checkLive();
    await session.run(`DO GET_LOCK('${this.#stem}', 0)`);
    await createTable(session, this.#old, this.#shape ?? PROBE, this.#options.mark);
    this.#working = [this.#old, this.#new];
    // Renaming needs rights that creating does not, and it is better to learn that before the rows come.
    await session.run(`RENAME TABLE ${this.#old} TO ${this.#new}`);
    this.#working = [this.#new];
  }

  /** Whether there is a table to replace. */
  async #checkLive(): Promise<boolean> {
    const { quoted, address } = this.#target;
    const exists = await checkReplaceableTable(this.#session, quoted, address.name, this.#shape);
    await refuseForeignKeys(this.#session, this.#target);
    return exists;
  }

  async removeLeftovers(): Promise<void> {
    const tables = await this.#session.rows(`SHOW TABLES FROM ${this.#database} LIKE '_halfstep_%'`);
    for (const [table = ''] of tables) {
      const stem = WORKING_TABLE.exec(table)?.[1];
      if (stem === undefined) continue;
      const [[isFree]] = await this.#session.rows(`SELECT IS_FREE_LOCK('${stem}')`);
      if (isFree === '1') await this.#drop([`${this.#database}.${table}`]);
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

  async finish(): Promise<string> {
    if (this.#writer.length > 0) await this.#insert();
    await this.#inserting;
    return this.#options.mark;
  }

  liveMark(): Promise<string | undefined> {
    return markOfTable(this.#session, this.#target.quoted);
  }

  async swap(stop?: AbortSignal): Promise<void> {
    const { address, swapSeconds } = this.#target;
    const deadline = Date.now() + swapSeconds * 1000;
    // New readers queue behind a RENAME that waits, so each try is short and they get a turn between tries.
    await this.#session.run('SET lock_wait_timeout = 1');
    for (;;) {
      try {
        return await this.#rename(await this.#checkLive());
      } catch (error) {
        if (!isBusy(error)) throw error;
      }
      if (Date.now() >= deadline) {
        throw new HalfstepError(
          'TABLE_BUSY',
          `Could not replace ${address.name} within ${swapSeconds} s, so it keeps its old rows. ` +
            'An open transaction or a backup is using it: end that, or raise swapTimeout in the URL.',
        );
      }
      await delay(500);
      stop?.throwIfAborted();
    }
  }

  async #rename(isReplacing: boolean): Promise<void> {
    const live = this.#target.quoted;
    const retire = isReplacing ? `${live} TO ${this.#old}, ` : '';
    try {
      await this.#session.run(`RENAME TABLE ${retire}${this.#new} TO ${live}`);
      this.#working = isReplacing ? [this.#old] : [];
    } catch (error) {
      const code = error instanceof HalfstepError ? error.code : undefined;
      if (isBusy(error) || error instanceof InputError || code === 'DISK_FULL') throw error;
      this.#working = [this.#old, this.#new];
      // A proxy reports a lost server as an error of its own, so an unfamiliar error proves nothing either.
      throw new SwapInDoubt(code === 'MYSQL_FAILED' ? `met an error (${messageOf(error)})` : 'got no answer');
    }
  }

  async readBack(): Promise<string | undefined> {
    await this.#session.close();
    const session = (this.#session = await connectTo(this.#target, this.#options.signal));
    // The server may not know that the old connection is lost, and may yet run its RENAME. Any account can end its own.
    const [[former]] = await session.rows(`SELECT IS_USED_LOCK('${this.#stem}')`);
    if (former !== undefined) await session.run(`KILL ${Number(former)}`).catch(() => undefined);
    const [[hasEnded]] = await session.rows(`SELECT GET_LOCK('${this.#stem}', ${2 * LEASE_SECONDS})`);
    if (hasEnded !== '1')
      throw new HalfstepError(
        'MYSQL_FAILED',
        `The server has not ended connection ${former}, which sent it.`,
      );
    const mark = await this.liveMark();
    // Whoever has taken the lock meanwhile cannot swap while this run holds another that both need.
    await this.lock.tryTake().catch(() => false);
    return mark;
  }

  async #drop(tables: readonly string[]): Promise<void> {
    try {
      await this.#session.run('SET lock_wait_timeout = 5');
      await this.#session.run(`DROP TABLE IF EXISTS ${tables.join(', ')}`);
    } catch (error) {
      const remedy = ERRNO.referenced.includes(errnoOf(error) ?? 0)
        ? 'A foreign key that this account cannot see points at it. Drop that key, and the next run drops the table.'
        : 'The next run that publishes to this database tries again.';
      // Only a refusal proves that the table is still there.
      const verb = errnoOf(error) && !isTransient(error) ? 'is' : 'may be';
      this.#options.onWarning?.(
        `The table ${tables.join(' or ')} ${verb} left behind, as it could not be dropped. ${messageOf(error)} ${remedy}`,
      );
    }
  }

  async close(): Promise<void> {
    await this.#inserting.catch(() => undefined);
    try {
      if (this.#working.length > 0) await this.#drop(this.#working);
    } finally {
      await this.#session.close();
    }
  }
}
