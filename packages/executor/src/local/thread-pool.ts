import { Worker } from 'node:worker_threads';
import { HalfstepError, messageOf } from '@halfstep/errors';
import { MB, type MemoryBudget } from '@halfstep/resources';
import { reviveFailure } from '../task-failure.ts';
import type { PlacedInput, PlacedResult } from './places.ts';
import type { Collection, ThreadReply, ThreadRequest } from './serve-tasks.ts';

export interface ThreadResult extends PlacedResult {
  /** Time spent computing, without the wait for a thread. */
  readonly seconds: number;
  /** Counts from 0. */
  readonly thread: number;
}

interface PendingTask extends ThreadRequest {
  readonly signal: AbortSignal | undefined;
  resolve(result: ThreadResult): void;
  reject(error: unknown): void;
}

interface Thread {
  worker?: Worker;
  task?: PendingTask;
  /** One for each collection that it has been asked for and has not finished. */
  readonly collections: (() => void)[];
}

/** Under a lower cap, the 48 MB that V8 lets each thread fill with young objects would count. */
const LOW_CAP_BYTES = 1024 * MB;

/** Runs task handlers on up to `size` threads, which start when first needed and keep no idle process alive. */
export class ThreadPool {
  readonly size: number;
  readonly #entry: URL;
  readonly #threads: Thread[];
  readonly #waiting: PendingTask[] = [];
  readonly #budget: MemoryBudget;
  #closed = false;

  /** `entry` is a module that calls `serveTasks`. */
  constructor(entry: URL, size: number, budget: MemoryBudget) {
    this.#budget = budget;
    budget.collectors.add(this.#collect);
    this.#entry = entry;
    this.size = size;
    this.#threads = Array.from({ length: size }, () => ({ collections: [] }));
  }

  /** An aborted task is dropped if it has not started; a running one cannot be stopped, and finishes. */
  run(kind: string, input: PlacedInput, signal?: AbortSignal): Promise<ThreadResult> {
    return new Promise((resolve, reject) => {
      if (this.#closed) throw poolClosed();
      this.#waiting.push({ kind, input, signal, resolve, reject });
      this.#dispatch();
    });
  }

  startEarly(count: number): void {
    for (const thread of this.#threads.slice(0, count)) thread.worker ??= this.#start(thread);
    this.#dispatch();
  }

  async close(): Promise<void> {
    this.#closed = true;
    this.#budget.collectors.delete(this.#collect);
    for (const task of this.#waiting.splice(0)) task.reject(poolClosed());
    await Promise.all(this.#threads.map(async (thread) => thread.worker?.terminate()));
  }

  /** A busy thread collects after its task, and is not waited for. */
  readonly #collect = (isTight: boolean): Promise<unknown> => {
    const ask = async ({ worker, task, collections }: Thread): Promise<void> => {
      if (!worker || (task && collections.length > 0)) return;
      const collected = new Promise<void>((resolve) => collections.push(resolve));
      worker.ref();
      worker.postMessage({ isTight } satisfies Collection);
      if (!task) await collected;
    };
    return Promise.all(this.#threads.map(ask));
  };

  #dispatch(): void {
    for (const thread of this.#threads) {
      if (thread.task) continue;
      const task = this.#nextTask();
      if (!task) {
        if (thread.collections.length === 0) thread.worker?.unref();
        continue;
      }
      thread.task = task;
      thread.worker ??= this.#start(thread);
      thread.worker.ref();
      thread.worker.postMessage({ kind: task.kind, input: task.input } satisfies ThreadRequest);
    }
  }

  #nextTask(): PendingTask | undefined {
    let task = this.#waiting.shift();
    for (; task?.signal?.aborted; task = this.#waiting.shift()) task.reject(task.signal.reason);
    return task;
  }

  #start(thread: Thread): Worker {
    // The parent's flags, such as --input-type, can keep a thread from loading its entry.
    const resourceLimits = this.#budget.cap < LOW_CAP_BYTES ? { maxYoungGenerationSizeMb: 6 } : {};
    const worker = new Worker(this.#entry, { execArgv: [], resourceLimits });
    const release = (): PendingTask | undefined => {
      const { task } = thread;
      thread.task = undefined;
      if (!this.#closed) this.#dispatch();
      return task;
    };
    worker.on('message', (reply: ThreadReply | Collection) => {
      if ('isTight' in reply) {
        thread.collections.shift()?.();
        if (!this.#closed) this.#dispatch();
      } else if ('failure' in reply) release()?.reject(reviveFailure(reply.failure));
      else release()?.resolve({ ...reply, thread: this.#threads.indexOf(thread) });
    });
    worker.on('messageerror', (error) => release()?.reject(error));
    let cause: unknown;
    worker.on('error', (error) => (cause = error));
    worker.on('exit', (code) => {
      thread.worker = undefined;
      for (const resolve of thread.collections.splice(0)) resolve();
      const reason = cause === undefined ? `exit code ${code}` : messageOf(cause);
      const died = new HalfstepError('THREAD_DIED', `A compute thread stopped: ${reason}`, { cause });
      release()?.reject(this.#closed ? poolClosed() : died);
    });
    return worker;
  }
}

function poolClosed(): HalfstepError {
  return new HalfstepError('CLOSED', 'The executor was closed before this task finished.');
}
