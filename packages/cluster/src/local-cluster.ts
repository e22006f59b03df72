import { spawn, type ChildProcess } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { HalfstepError } from '@halfstep/errors';
import { allFinished, type Executor, type Session, type SessionOptions } from '@halfstep/executor';
import { machineBytes } from '@halfstep/resources';
import { ClusterExecutor } from './driver/cluster-executor.ts';
import { startRedis, type ThrowawayRedis } from './redis/throwaway-redis.ts';
import { resolveResources } from './worker/resources.ts';

export interface LocalClusterOptions {
  readonly workers: number;
  readonly cores: number;
  /** Each worker's memory, such as "1g". By default the workers share three quarters of the machine's. */
  readonly memory?: string;
  readonly version: string;
  readonly threadEntry: URL;
  /** Node's arguments for a program that takes --cores and --memory, and serves HALFSTEP_MASTER by `serveAsWorker`. */
  readonly workerProgram: readonly string[];
}

const KEPT_LOG_CHARACTERS = 2000;

/** A throwaway Redis and worker processes on this machine, which all end when it is closed or this process dies. */
export class LocalCluster implements Executor {
  readonly #options: LocalClusterOptions;
  readonly #redis: ThrowawayRedis;
  readonly #executor: ClusterExecutor;
  readonly #children = new Set<ChildProcess>();
  #closed = false;

  /** Resolves once every worker has joined. */
  static async start(options: LocalClusterOptions): Promise<LocalCluster> {
    resolveResources(options.cores, memoryOf(options));
    // Redis needs a password, since other users of this machine can reach the loopback interface.
    const redis = await startRedis({ password: randomBytes(16).toString('hex') });
    let cluster: LocalCluster | undefined;
    try {
      const started = (cluster = new LocalCluster(options, redis));
      await allFinished(Array.from({ length: options.workers }, () => started.#startWorker()));
      return started;
    } catch (error) {
      await (cluster?.close() ?? redis.stop());
      throw error;
    }
  }

  private constructor(options: LocalClusterOptions, redis: ThrowawayRedis) {
    this.#options = options;
    this.#redis = redis;
    this.#executor = new ClusterExecutor({
      master: redis.url,
      version: options.version,
      threadEntry: options.threadEntry,
    });
  }

  /** The URL of the cluster's Redis, password included. */
  get master(): string {
    return this.#redis.url;
  }

  open(options: SessionOptions): Promise<Session> {
    return this.#executor.open(options);
  }

  async close(): Promise<void> {
    this.#closed = true;
    await this.#executor.close();
    const kill = async (child: ChildProcess): Promise<unknown> =>
      child.kill('SIGKILL') && once(child, 'exit');
    await Promise.all([...this.#children].map(kill));
    await this.#redis.stop();
  }

  #startWorker(): Promise<void> {
    const { cores, workerProgram } = this.#options;
    const memory = memoryOf(this.#options);
    // Detached, so that Ctrl-C reaches only the driver.
    const child = spawn(process.execPath, [...workerProgram, '--cores', String(cores), '--memory', memory], {
      env: { ...process.env, HALFSTEP_MASTER: this.master },
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
      detached: true,
    });
    this.#children.add(child);
    let log = '';
    child.stderr?.on('data', (text: Buffer) => (log = (log + text.toString()).slice(-KEPT_LOG_CHARACTERS)));
    return new Promise((resolve, reject) => {
      let joined = false;
      child.once('message', () => {
        joined = true;
        resolve();
      });
      child.once('error', reject);
      child.once('exit', () => this.#children.delete(child));
      child.once('close', () => {
        // A worker that dies is replaced. If that fails too, the job reports that it has no workers.
        if (joined && !this.#closed) this.#startWorker().catch(() => undefined);
        reject(
          new HalfstepError('WORKER_FAILED', `A worker of the local cluster did not start. ${log.trim()}`),
        );
      });
    });
  }
}

function memoryOf({ memory, workers }: LocalClusterOptions): string {
  return memory ?? `${Math.floor((0.75 * machineBytes()) / workers / 2 ** 20)}m`;
}
