import { setImmediate as nextTurn } from 'node:timers/promises';
import { MB, memoryBudget, type MemoryBudget } from '@halfstep/resources';
import type { Block, Executor, Session, SessionOptions, Task } from '../contracts.ts';
import { LocalRunner, type Threads } from './local-runner.ts';
import { LocalStore, sessionClosed } from './local-store.ts';
import { performTask, type Handlers } from './perform-task.ts';
import { ThreadPool } from './thread-pool.ts';

/** A thread's own heap and scratch space, with room for its tasks. A low cap allows fewer threads. */
const CAP_PER_THREAD = 160 * MB;

/** A small job needs no more, and the rest start side by side when they are wanted. */
const EARLY_THREADS = 2;

/** Runs tasks on threads of this process, over shared memory. */
export class LocalExecutor implements Executor {
  readonly #pool: ThreadPool;
  readonly #runner: LocalRunner;
  readonly #budget: MemoryBudget;

  constructor(entry: URL, threads: number, budget: MemoryBudget = memoryBudget) {
    const size = Math.min(threads, Math.max(Math.floor(budget.cap / CAP_PER_THREAD), 1));
    this.#pool = new ThreadPool(entry, size, budget);
    this.#runner = new LocalRunner(this.#pool, budget);
    this.#budget = budget;
  }

  async open(options: SessionOptions): Promise<Session> {
    if (options.expectsTasks) this.#pool.startEarly(EARLY_THREADS);
    return new LocalSession(this.#runner, this.#budget, options);
  }

  close(): Promise<void> {
    return this.#pool.close();
  }
}

/** A session whose tasks run on this thread, for work too small to send anywhere. */
export function sessionOnThisThread(handlers: Handlers, signal?: AbortSignal): Session {
  const run: Threads['run'] = async (kind, input) => {
    // Lets signals and timers through between tasks.
    await nextTurn();
    return { ...performTask(handlers, kind, input), seconds: 0, thread: 0 };
  };
  return new LocalSession(new LocalRunner({ size: 1, run }, memoryBudget), memoryBudget, {
    name: 'local',
    signal,
  });
}

class LocalSession implements Session {
  readonly store: LocalStore;
  readonly onDriver: Session = this;
  readonly slots: number;
  readonly taskBytes: number;
  readonly roomBytes: number;
  readonly #runner: LocalRunner;
  readonly #options: SessionOptions;
  readonly #ended = new AbortController();
  readonly #abort = (): void => this.#ended.abort(this.#options.signal?.reason);

  constructor(runner: LocalRunner, budget: MemoryBudget, options: SessionOptions) {
    this.store = new LocalStore(budget);
    this.slots = runner.size;
    // One more task's input is being made while these run.
    this.taskBytes = budget.workRoom / (runner.size + 1);
    this.roomBytes = budget.room;
    this.#runner = runner;
    this.#options = options;
    options.signal?.throwIfAborted();
    options.signal?.addEventListener('abort', this.#abort);
  }

  async run(task: Task): Promise<Block> {
    const { signal } = this.#ended;
    signal.throwIfAborted();
    const { result, outputs, seconds, thread } = await this.#runner.run(task, this.store, signal);
    signal.throwIfAborted();
    for (const [key, block] of Object.entries(outputs)) this.store.add(key, block);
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
    this.#ended.abort(sessionClosed());
    this.store.close();
  }
}
