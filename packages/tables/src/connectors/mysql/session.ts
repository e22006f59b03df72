import { connect, type Socket } from 'node:net';
import { HalfstepError } from '@halfstep/errors';
import type { Connection, FieldPacket, SslOptions } from 'mysql2';
import type { MysqlAddress } from './address.ts';
import { explainMysqlError } from './failures.ts';
import { sslOptions } from './tls.ts';

/** Each value as the server's own text, so that the driver rounds no number and shifts no time. */
export type RawRow = readonly (Buffer | null)[];

// A server-wide sql_select_limit would cut results short without a word.
const SESSION_SETTINGS = `SET time_zone = '+00:00', character_set_results = utf8mb4,
  sql_select_limit = 18446744073709551615, net_write_timeout = 600, wait_timeout = 28800`;

function lostConnection(message: string): Error {
  return Object.assign(new Error(message), { code: 'PROTOCOL_CONNECTION_LOST', fatal: true });
}

/** One connection, running one statement at a time. Every call settles, however the connection ends. */
export class MysqlSession {
  readonly #address: MysqlAddress;
  readonly #socket: Socket;
  readonly #connection: Connection;
  #failure: unknown;
  #rejectPending: ((error: unknown) => void) | undefined;

  private constructor(address: MysqlAddress, socket: Socket, connection: Connection, signal?: AbortSignal) {
    this.#address = address;
    this.#socket = socket;
    this.#connection = connection;
    const fail = (error: unknown): void => this.#fail(explainMysqlError(error, address));
    const abort = (): void => this.#fail(signal?.reason);
    // A streamed query is never told that its connection died; only the connection is.
    connection.on('error', fail);
    signal?.addEventListener('abort', abort);
    socket.on('close', () => {
      signal?.removeEventListener('abort', abort);
      fail(lostConnection('the connection was lost'));
    });
  }

  static async open(address: MysqlAddress, signal?: AbortSignal): Promise<MysqlSession> {
    let ssl = await sslOptions(address.tls);
    let password = address.values.text('password');
    const undecoded = address.values.undecodedPassword ?? password;
    for (;;) {
      try {
        return await MysqlSession.#logIn(address, ssl, password, signal);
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
    signal: AbortSignal | undefined,
  ): Promise<MysqlSession> {
    const { createConnection } = (await import('mysql2')).default;
    signal?.throwIfAborted();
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
    const session = new MysqlSession(address, socket, connection, signal);
    try {
      await session.#settle((done) => connection.once('connect', () => done()));
      await session.run(SESSION_SETTINGS);
      return session;
    } catch (error) {
      socket.destroy();
      throw error;
    }
  }

  /** Hands over the rows as they arrive. The socket is not read while `onRow` works, which slows the server. */
  async run(sql: string, onRow?: (row: RawRow) => void): Promise<FieldPacket[]> {
    let fields: FieldPacket[] = [];
    const { silenceTimeoutMs } = this.#address;
    const silent = lostConnection(`no answer for ${silenceTimeoutMs / 1000} s`);
    let [heard, read] = [Date.now(), this.#socket.bytesRead];
    const watch = (): void => {
      if (this.#socket.bytesRead !== read) [heard, read] = [Date.now(), this.#socket.bytesRead];
      else if (Date.now() - heard >= silenceTimeoutMs) this.#fail(explainMysqlError(silent, this.#address));
    };
    const timer = silenceTimeoutMs > 0 ? setInterval(watch, silenceTimeoutMs / 4) : undefined;
    await this.#settle((done) => {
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
    }).finally(() => clearInterval(timer));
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
    await this.#settle((done) => this.#connection.end(() => setImmediate(done))).catch(() => undefined);
    this.#socket.destroy();
  }

  #settle(start: (done: (error?: unknown) => void) => void): Promise<void> {
    return new Promise((resolve, reject) => {
      if (this.#failure) return reject(this.#failure);
      this.#rejectPending = reject;
      start((error) => (error ? reject(error) : resolve()));
    });
  }

  #fail(error: unknown): void {
    this.#failure ??= error;
    this.#rejectPending?.(this.#failure);
    this.#socket.destroy();
  }
}
