import { execFile, spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { createServer, type AddressInfo } from 'node:net';
import { tmpdir, userInfo } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { createConnection, type Connection } from 'mysql2/promise';

// Debian keeps the server in a folder that only root has on its PATH.
const env = { ...process.env, PATH: `${process.env.PATH}:/usr/sbin:/usr/local/sbin` };

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

/** A real MariaDB of a test's own, with an empty utf8mb4 database `shop` and a user `app` who owns it. */
export class MariaDbServer {
  static readonly PASSWORD = 'hush-hush';
  readonly port: number;
  readonly socket: string;
  readonly #folder: string;
  readonly #flags: string[];
  #process: ChildProcess | undefined;
  readonly #killOnExit = () => this.#process?.kill('SIGKILL');

  private constructor(folder: string, port: number, flags: string[]) {
    this.port = port;
    this.socket = join(folder, 'socket');
    this.#folder = folder;
    this.#flags = flags;
  }

  static async start(extraFlags: string[] = []): Promise<MariaDbServer> {
    const folder = await mkdtemp(join(tmpdir(), 'mariadb-'));
    const flags = [
      ...['--no-defaults', `--datadir=${join(folder, 'data')}`, `--tmpdir=${folder}`],
      ...['--innodb-log-file-size=16M', '--innodb-flush-log-at-trx-commit=2', '--skip-name-resolve'],
      ...(userInfo().uid === 0 ? ['--user=root'] : []),
    ];
    const install = [...flags, '--auth-root-authentication-method=normal', '--skip-test-db'];
    await promisify(execFile)('mariadb-install-db', install, { env });
    const server = new MariaDbServer(folder, await freePort(), [...flags, ...extraFlags]);
    await server.resume();
    const root = await createConnection({
      socketPath: server.socket,
      user: 'root',
      multipleStatements: true,
    });
    await root.query(`CREATE DATABASE shop CHARACTER SET utf8mb4;
      CREATE USER app IDENTIFIED BY '${MariaDbServer.PASSWORD}'; GRANT ALL ON shop.* TO app`);
    await root.end();
    return server;
  }

  get pid(): number {
    return this.#process!.pid!;
  }

  /** Such as `url('table=stars')`. */
  url(parameters = ''): string {
    return `mysql://app:${MariaDbServer.PASSWORD}@127.0.0.1:${this.port}/shop?${parameters}`;
  }

  /** A connection as root, for the caller to end. */
  connect(): Promise<Connection> {
    return createConnection({
      socketPath: this.socket,
      user: 'root',
      database: 'shop',
      multipleStatements: true,
    });
  }

  /** Runs statements as root, on a connection of their own. */
  async query<Row = Record<string, unknown>>(sql: string, values?: unknown[]): Promise<Row[]> {
    const connection = await this.connect();
    const [rows] = await connection.query(sql, values).finally(() => connection.end());
    return rows as Row[];
  }

  /** Starts the server on the data and the port that it had before `kill`. */
  async resume(): Promise<void> {
    const listen = [`--port=${this.port}`, '--bind-address=127.0.0.1', `--socket=${this.socket}`];
    const child = spawn('mariadbd', [...this.#flags, ...listen], {
      env,
      stdio: ['ignore', 'ignore', 'pipe'],
    });
    this.#process = child;
    process.once('exit', this.#killOnExit);
    let log = '';
    await new Promise<void>((resolve, reject) => {
      child.stderr.on('data', (chunk) => (log += chunk).includes('ready for connections') && resolve());
      child.on('error', reject).on('close', () => reject(new Error(`MariaDB did not start:\n${log}`)));
    });
  }

  async kill(): Promise<void> {
    const child = this.#process;
    this.#process = undefined;
    process.off('exit', this.#killOnExit);
    if (child?.kill('SIGKILL')) await once(child, 'exit');
  }

  async stop(): Promise<void> {
    await this.kill();
    await rm(this.#folder, { recursive: true, force: true });
  }
}
