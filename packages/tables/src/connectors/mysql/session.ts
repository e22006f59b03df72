import { connect, type Socket } from 'node:net';
import { HalfstepError } from '@halfstep/errors';
import type { Connection, FieldPacket, SslOptions } from 'mysql2';
import { GRACE_SECONDS, withGrace } from '../grace.ts';
import type { MysqlAddress } from './address.ts';
import { explainMysqlError } from './failures.ts';
import { sslOptions } from './tls.ts';

/** Each value as the server's own text, so that the driver rounds no number and shifts no time. */
export type RawRow = readonly (Buffer | null)[];

/** How long the server keeps a connection that sends nothing. */
export const IDLE_SECONDS = 28_800;
// A server-wide sql_select_limit would cut results short without a word.
const SESSION_SETTINGS = `SET time_zone = '+00:00', character_set_results = utf8mb4,
  sql_select_limit = 18446744073709551615, net_write_timeout = 600, wait_timeout = ${IDLE_SECONDS}`;
const SILENCE_TICKS = 10;

function lostConnection(message: string): Error {
  return Object.assign(new Error(message), { code: 'PROTOCOL_CONNECTION_LOST', fatal: true });
}

export interface SessionLimits {
  readonly signal?: AbortSignal;
  /** Whether a call still gets a moment after an abort, so that a cancelled run can finish a swap and clean up. */
  readonly hasGrace?: boolean;
  /** How long the server may stay silent during a statement, unless the address says otherwise. */
  readonly silenceSeconds: number;
}

/** One connection, running one statement at a time. Every call settles, however the connection ends. */
export class MysqlSession {
  readonly #address: MysqlAddress;
  readonly #socket: Socket;
  readonly #connection: Connection;
  readonly #limits: SessionLimits;
  #failure: unknown;
  #rejectPending: ((error: unknown) => void) | undefined;
  #lastCall: Promise<unknown> = Promise.resolve();

  private constructor(address: MysqlAddress, socket: Socket, connection: Connection, limits: SessionLimits) {
    this.#address = address;
    this.#socket = socket;
    this.#connection = connection;
    this.#limits = limits;
    const fail = (error: unknown): void => this.#fail(explainMysqlError(error, address));
    // A streamed query is never told that its connection died; only the connection is.
    connection.on('error', fail);
    socket.on('close', () => fail(lostConnection('the connection was lost')));
  }

  static async open(address: MysqlAddress, limits: SessionLimits): Promise<MysqlSession> {
    let ssl = await sslOptions(address.tls);
    let password = address.values.text('password');
    const undecoded = address.values.undecodedPassword ?? password;
    for (;;) {
      try {
        return await MysqlSession.#logIn(address, ssl, password, limits);
      } catch (error) {
        const code = error instanceof HalfstepError && error.code;
        if (code === 'MYSQL_NO_TLS' && address.tls.mode === 'PREFERRED') ssl = undefined;
        // A password pasted into the URL may hold a literal %41, so it is tried again undecoded.
        else if (code === 'MYSQL_LOGIN' && password !== undecoded) password = undecoded;
        else throw error;
      }
    }
  }

  static async #logIn(
    address: MysqlAddress,
    ssl: SslOptions | undefined,
    password: string | undefined,
    limits: SessionLimits,
  ): Promise<MysqlSession> {
    const { createConnection } = (await import('mysql2')).default;
    if (!limits.hasGrace) limits.signal?.throwIfAborted();
    const { host, port, values } = address;
    const settings = {
      host,
      port,
      ssl,
      password,
      user: values.text('user'),
      database: address.database,
      connectTimeout: address.connectTimeoutMs,
      allowPublicKeyRetrieval: values.flag('allowPublicKeyRetrieval'),
      flags: ['-LOCAL_FILES'],
    };
    const socket = address.socket
      ? connect(address.socket)
      : connect({ host, port, noDelay: true, keepAlive: true, keepAliveInitialDelay: 30_000 });
    // mysql2 gives TLS no name for an IP address, and Node would then check the certificate for "localhost".
    Object.assign(socket, { _host: host });
    const connection = createConnection({ ...settings, stream: socket });
    const session = new MysqlSession(address, socket, connection, limits);
    try {
      // The driver keeps the time limit until the login has ended.
      await session.#call(0, (done) => connection.once('connect', () => done()));
      await session.#call(address.connectTimeoutMs, (done) =>
        connection.query(SESSION_SETTINGS, (error) => done(error && explainMysqlError(error, address))),
      );
      return session;
    } catch (error) {
      socket.destroy();
      throw error;
    }
  }

  /** Hands over the rows as they arrive. The socket is not read while `onRow` works, which slows the server. */
  async run(sql: string, onRow?: (row: RawRow) => void): Promise<FieldPacket[]> {
    let fields: FieldPacket[] = [];
    await this.#call(this.#address.silenceTimeoutMs ?? this.#limits.silenceSeconds * 1000, (done) => {
      const query = this.#connection.query({ sql, rowsAsArray: true, typeCast: false });
      query.on('fields', (received) => (fields = (received as unknown as FieldPacket[] | undefined) ?? []));
      query.on('result', (row) => {
        try {
          if (fields.length > 0 && !this.#failure) onRow?.(row as unknown as RawRow);
        } catch (error) {
          this.#fail(error);
        }
      });
      query.on('error', (error) => done(explainMysqlError(error, this.#address)));
      query.on('end', () => done());
    });
    return fields;
  }

  /** For small results only. */
  async rows(sql: string): Promise<(string | undefined)[][]> {
    const rows: (string | undefined)[][] = [];
    await this.run(sql, (row) => rows.push(row.map((value) => value?.toString())));
    return rows;
  }

  /** Sends the quit command before closing the socket, or the server would log an aborted connection. */
  async close(): Promise<void> {
    await this.#call(GRACE_SECONDS * 1000, (done) => this.#connection.end(() => setImmediate(done))).catch(
      () => undefined,
    );
    this.#socket.destroy();
  }

  /** Waits for the calls before it. The connection is given up after `silenceMs` without a byte, unless that is 0. */
  #call(silenceMs: number, start: (done: (error?: unknown) => void) => void): Promise<void> {
    const { signal, hasGrace } = this.#limits;
    const settle = (cut: AbortSignal | undefined): Promise<void> => {
      const abort = (): void => this.#fail(cut?.reason);
      if (cut?.aborted) abort();
      cut?.addEventListener('abort', abort);
      const timer = silenceMs > 0 ? this.#watchForSilence(silenceMs) : undefined;
      return new Promise<void>((resolve, reject) => {
        if (this.#failure) return reject(this.#failure);
        this.#rejectPending = reject;
        start((error) => (error ? reject(error) : resolve()));
      }).finally(() => {
        clearInterval(timer);
        cut?.removeEventListener('abort', abort);
      });
    };
    const call = this.#lastCall.then(() =>
      hasGrace ? withGrace(this.#address.name, signal, settle) : settle(signal),
    );
    this.#lastCall = call.catch(() => undefined);
    return call;
  }

  /** Counts ticks and not time, so that a pause of this process is not blamed on the server. */
  #watchForSilence(silenceMs: number): NodeJS.Timeout {
    let [quietTicks, read] = [0, this.#socket.bytesRead];
    return setInterval(() => {
      if (this.#socket.bytesRead !== read) [quietTicks, read] = [0, this.#socket.bytesRead];
      else if (++quietTicks === SILENCE_TICKS)
        this.#fail(explainMysqlError(lostConnection(`no answer for ${silenceMs / 1000} s`), this.#address));
    }, silenceMs / SILENCE_TICKS);
  }

  #fail(error: unknown): void {
    this.#failure ??= error;
    this.#rejectPending?.(this.#failure);
    this.#socket.destroy();
  }
}
