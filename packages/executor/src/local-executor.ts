import { HalfstepError } from '@halfstep/errors';
import type { Block, Executor, Session, SessionOptions, Task, TaskInput } from './contracts.ts';
import { SharedStore } from './shared-store.ts';
import { ThreadPool } from './thread-pool.ts';

/** Runs tasks on threads of this process, over shared memory. */
export class LocalExecutor implements Executor {
  readonly #pool: ThreadPool;

  constructor(entry: URL, threads: number) {
    this.#pool = new ThreadPool(entry, threads);
  }

  async open(options: SessionOptions): Promise<Session> {
    return new LocalSession(this.#pool, options);
  }

  close(): Promise<void> {
    return this.#pool.close();
  }
}

class LocalSession implements Session {
  readonly store = new SharedStore();
  readonly slots: number;
  readonly #pool: ThreadPool;
  readonly #options: SessionOptions;
  readonly #ended = new AbortController();
  readonly #abort = (): void => this.#ended.abort(this.#options.signal?.reason);

  constructor(pool: ThreadPool, options: SessionOptions) {
    this.#pool = pool;
    this.#options = options;
    this.slots = pool.size;
    options.signal?.throwIfAborted();
    options.signal?.addEventListener('abort', this.#abort);
  }

  async run(task: Task): Promise<Block> {
    const { signal } = this.#ended;
    signal.throwIfAborted();
    const { result, seconds, thread } = await this.#pool.run(task.kind, await this.#inputOf(task), signal);
    signal.throwIfAborted();
    if (task.output) this.store.markWritten(task.output);
    this.#options.onEvent?.({
      type: 'task',
      stage: task.stage,
      block: task.block,
      worker: `thread-${thread + 1}`,
      attempt: 1,
      startedAt: Date.now() - seconds * 1000,
      fetchSeconds: 0,
      solveSeconds: seconds,
      storeSeconds: 0,
      fetchedBytes: 0,
      storedBytes: 0,
    });
    return result;
  }

  async close(): Promise<void> {
    this.#options.signal?.removeEventListener('abort', this.#abort);
    this.#ended.abort(new HalfstepError('CLOSED', 'The session was closed before this task finished.'));
    this.store.clear();
  }

  async #inputOf(task: Task): Promise<TaskInput> {
    const blocks: Record<string, Block> = {};
    for (const [name, key] of Object.entries(task.blocks)) blocks[name] = await this.store.get(key);
    const matrices: Record<string, Float32Array> = {};
    for (const [name, wanted] of Object.entries(task.matrices ?? {})) {
      matrices[name] = 'part' in wanted ? await this.store.getPart(wanted) : this.store.whole(wanted.matrix);
    }
    const output = task.output ? this.store.placeFor(task.output) : new Float32Array(0);
    return { params: task.params, blocks, matrices, output };
  }
}
