import { execFileSync, spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { startRedis, type ThrowawayRedis } from '../../cluster/src/index.ts';
import { SeededRandom } from '../../kernel/src/index.ts';

const BIN = fileURLToPath(new URL('../../../bin/halfstep.js', import.meta.url));

/** A run of the command line. */
export class Command {
  stdout = '';
  stderr = '';
  running = true;
  readonly exited: Promise<number | null>;
  readonly #child;

  constructor(args: string[], cwd: string, env: NodeJS.ProcessEnv) {
    // With a channel to its parent, a worker does not outlive it.
    this.#child = spawn(process.execPath, [BIN, ...args], {
      cwd,
      env: { ...process.env, ...env },
      stdio: ['ignore', 'pipe', 'pipe', 'ipc'],
    });
    this.#child.stdout!.on('data', (text) => (this.stdout += text));
    this.#child.stderr!.on('data', (text) => (this.stderr += text));
    this.exited = new Promise((resolve) => this.#child.once('close', resolve));
    void this.exited.then(() => (this.running = false));
  }

  get pid(): number {
    return this.#child.pid!;
  }

  signal(name: NodeJS.Signals): void {
    this.#child.kill(name);
  }

  /** Resolves once stderr holds the text. */
  says(text: string): Promise<void> {
    return new Promise((resolve, reject) => {
      const look = () => this.stderr.includes(text) && resolve();
      look();
      this.#child.stderr!.on('data', look);
      void this.exited.then(() => reject(new Error(`It ended without saying "${text}":\n${this.stderr}`)));
    });
  }

  async succeeds(): Promise<this> {
    if ((await this.exited) !== 0) throw new Error(this.stderr);
    return this;
  }
}

/** A Redis, a folder, and real worker and driver processes, for the fault tests and the cluster's benchmarks. */
export class Rig {
  readonly folder = mkdtempSync(join(tmpdir(), 'halfstep-cluster-'));
  readonly redis: ThrowawayRedis;
  readonly #env: NodeJS.ProcessEnv;
  readonly #commands: Command[] = [];

  static async start(env: NodeJS.ProcessEnv = {}): Promise<Rig> {
    return new Rig(await startRedis(), env);
  }

  private constructor(redis: ThrowawayRedis, env: NodeJS.ProcessEnv) {
    this.redis = redis;
    this.#env = { HALFSTEP_MASTER: redis.url, HALFSTEP_HOME: this.path('home'), ...env };
  }

  path(...names: string[]): string {
    return join(this.folder, ...names);
  }

  run(args: string[], env: NodeJS.ProcessEnv = {}): Command {
    const command = new Command(args, this.folder, { ...this.#env, ...env });
    this.#commands.push(command);
    return command;
  }

  async addWorker(memory = '1g', env: NodeJS.ProcessEnv = {}): Promise<Command> {
    const worker = this.run(['worker', '--cores', '1', '--memory', memory], env);
    await worker.says('Joined the cluster');
    return worker;
  }

  /** Synchronous, so that a driver in this process stands still meanwhile. */
  ask(...command: string[]): string {
    return execFileSync('redis-cli', ['-p', String(this.redis.port), ...command], {
      encoding: 'utf8',
    }).trim();
  }

  keys(pattern = '*'): string[] {
    return this.ask('KEYS', pattern).split('\n').filter(Boolean);
  }

  statistic(name: string): number {
    return Number(new RegExp(`^${name}:(.*)$`, 'm').exec(this.ask('INFO'))![1]);
  }

  writeRatings(
    name: string,
    { rows, users, items, seed }: Record<'rows' | 'users' | 'items' | 'seed', number>,
  ): void {
    const random = new SeededRandom(seed);
    const line = () =>
      `${random.between(1, users)},${Math.floor(items * random.uniform() ** 2)},${random.between(1, 5)}\n`;
    writeFileSync(this.path(name), `user,item,rating\n${Array.from({ length: rows }, line).join('')}`);
  }

  /** Of every byte of a saved model's ids, factors and history. */
  digest(model: string): string {
    const files = readdirSync(this.path(model)).filter((name) => name.endsWith('.arrow'));
    if (files.length === 0) throw new Error(`${model} holds no Arrow files.`);
    const hash = createHash('sha256');
    for (const name of files.sort()) hash.update(readFileSync(this.path(model, name)));
    return hash.digest('hex');
  }

  async killAll(): Promise<void> {
    for (const command of this.#commands) command.signal('SIGKILL');
    await Promise.all(this.#commands.splice(0).map(({ exited }) => exited));
  }

  async close(): Promise<void> {
    await this.killAll();
    await this.redis.stop();
    rmSync(this.folder, { recursive: true, force: true });
  }
}
