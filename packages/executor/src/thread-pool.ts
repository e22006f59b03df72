import { Worker } from 'node:worker_threads';
import { HalfstepError, messageOf } from '@halfstep/errors';
import type { Block, TaskInput } from './contracts.ts';
import { packInput, unpackBlock } from './parcels.ts';
import type { ThreadReply, ThreadRequest } from './serve-tasks.ts';
import { reviveFailure } from './task-failure.ts';

export interface ThreadResult {
  readonly result: Block;
  /** Time spent computing, without the wait for a thread. */
  readonly seconds: number;
  /** Counts from 0. */
  readonly thread: number;
}

interface Order extends ThreadRequest {
  readonly signal: AbortSignal | undefined;
  resolve(result: ThreadResult): void;
  reject(error: unknown): void;
}

interface Seat {
  worker?: Worker;
  order?: Order;
}

/** Runs task handlers on up to `size` threads, which start when first needed and keep no idle process alive. */
export class ThreadPool {
  readonly size: number;
  readonly #entry: URL;
  readonly #seats: Seat[];
  readonly #waiting: Order[] = [];
  #closed = false;

  /** `entry` is a module that calls `serveTasks`. */
  constructor(entry: URL, size: number) {
    this.#entry = entry;
    this.size = size;
    this.#seats = Array.from({ length: size }, () => ({}));
  }

  /** An aborted task is dropped if it has not started; a running one cannot be stopped, and finishes. */
  run(kind: string, input: TaskInput, signal?: AbortSignal): Promise<ThreadResult> {
    return new Promise((resolve, reject) => {
      if (this.#closed) throw poolClosed();
      this.#waiting.push({ kind, input: packInput(input), signal, resolve, reject });
      this.#dispatch();
    });
  }

  async close(): Promise<void> {
    this.#closed = true;
    for (const order of this.#waiting.splice(0)) order.reject(poolClosed());
    await Promise.all(this.#seats.map(async (seat) => seat.worker?.terminate()));
  }

  #dispatch(): void {
    for (const seat of this.#seats) {
      if (seat.order) continue;
      const order = this.#nextOrder();
      if (!order) {
        seat.worker?.unref();
        continue;
      }
      seat.order = order;
      seat.worker ??= this.#start(seat);
      seat.worker.ref();
      seat.worker.postMessage({ kind: order.kind, input: order.input } satisfies ThreadRequest);
    }
  }

  #nextOrder(): Order | undefined {
    let order = this.#waiting.shift();
    for (; order?.signal?.aborted; order = this.#waiting.shift()) order.reject(order.signal.reason);
    return order;
  }

  #start(seat: Seat): Worker {
    // The parent's flags, such as --input-type, can keep a thread from loading its entry.
    const worker = new Worker(this.#entry, { execArgv: [] });
    const release = (): Order | undefined => {
      const { order } = seat;
      seat.order = undefined;
      if (!this.#closed) this.#dispatch();
      return order;
    };
    worker.on('message', (reply: ThreadReply) => {
      if ('failure' in reply) release()?.reject(reviveFailure(reply.failure));
      else
        release()?.resolve({
          ...reply,
          result: unpackBlock(reply.result),
          thread: this.#seats.indexOf(seat),
        });
    });
    worker.on('messageerror', (error) => release()?.reject(error));
    let cause: unknown;
    worker.on('error', (error) => (cause = error));
    worker.on('exit', (code) => {
      seat.worker = undefined;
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
