import { createHash } from 'node:crypto';
import { LEASE_SECONDS } from '@halfstep/storage';
import type { SwapLock } from '../../write/sink.ts';
import { IDLE_SECONDS, type MysqlSession } from './session.ts';
import type { Target } from './target.ts';

/**
 * A named lock of the server, which needs no grant and ends with its connection. The RENAME runs on that connection, so
 * none can land once the lock is free. While it is held, the server closes the connection if it falls silent, as that
 * of a machine that has lost its power or its network does.
 */
export class TableLock implements SwapLock {
  readonly order: string;
  readonly #session: () => MysqlSession;
  readonly #name: string;
  /** A second lock, which tells the publisher's other connections that the first is their own. */
  readonly #badge: string;

  constructor({ quoted }: Target, owner: string, session: () => MysqlSession) {
    // Some servers ignore the letter case of table names, and a lock's name has at most 64 characters.
    this.order = quoted.toLowerCase();
    const name = `halfstep_${createHash('sha256').update(this.order).digest('hex').slice(0, 16)}`;
    this.#session = session;
    this.#name = `'${name}'`;
    this.#badge = `'${name}_${owner}'`;
  }

  async tryTake(): Promise<boolean> {
    const session = this.#session();
    await session.run(`SET wait_timeout = ${LEASE_SECONDS}`);
    const [[isTaken]] = await session.rows(
      `SELECT IF(GET_LOCK(${this.#name}, 0), GET_LOCK(${this.#badge}, 0),
        IS_USED_LOCK(${this.#name}) = IS_USED_LOCK(${this.#badge}))`,
    );
    if (isTaken !== '1') await session.run(`SET wait_timeout = ${IDLE_SECONDS}`);
    return isTaken === '1';
  }

  async renew(): Promise<void> {
    await this.#session().run('DO 0');
  }

  async release(): Promise<void> {
    await this.#session().run(`DO RELEASE_LOCK(${this.#badge}), RELEASE_LOCK(${this.#name})`);
    await this.#session().run(`SET wait_timeout = ${IDLE_SECONDS}`);
  }
}
