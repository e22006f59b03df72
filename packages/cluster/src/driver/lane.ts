import type { Block, Task } from '@halfstep/executor';
import type { WorkerRecord } from '../protocol.ts';
import type { Need, TaskData } from '../store/footprint.ts';
import type { WorkerLoad } from './placement.ts';

/** A task that the driver has not finished with. */
export interface Assignment {
  readonly task: Task;
  readonly data: TaskData;
  readonly needs: readonly Need[];
  readonly bytes: number;
  /** The workers that stopped while they held it. */
  readonly lostWorkers: WorkerRecord[];
  tries: number;
  resolve(result: Block): void;
  reject(error: unknown): void;
}

/** From then on the task runs alone, so that it alone is blamed for the next. */
const LOST_WORKERS_TO_ISOLATE = 2;

/** One job's view of one worker. */
export class Lane implements WorkerLoad {
  worker: WorkerRecord;
  /** Placed here, and not yet sent. */
  readonly backlog: Assignment[] = [];
  /** By ticket. */
  readonly sent = new Map<number, Assignment>();
  readonly #usedKeys = new Set<string>();
  #deletedKeys: string[] = [];

  constructor(worker: WorkerRecord) {
    this.worker = worker;
  }

  get cores(): number {
    return this.worker.cores;
  }

  get cacheBytes(): number {
    return this.worker.cacheBytes;
  }

  get load(): number {
    return this.backlog.length + this.sent.size;
  }

  /**
   * A few more than the worker has cores, so that fetching and storing overlap with computing. Every job keeps to
   * the same number, and the worker serves in order of arrival, so jobs take turns.
   */
  accepts(next: Assignment): boolean {
    if (this.sent.size === 0) return true;
    const [first] = this.sent.values();
    return !isIsolated(next) && !isIsolated(first) && this.sent.size < 2 * this.cores + 2;
  }

  /** Returns the keys that the worker may forget. */
  send(ticket: number, assignment: Assignment): string[] {
    this.sent.set(ticket, assignment);
    for (const { key } of assignment.needs) if (key !== undefined) this.#usedKeys.add(key);
    const deleted = this.#deletedKeys;
    this.#deletedKeys = [];
    return deleted;
  }

  noteDeleted(key: string): void {
    if (this.#usedKeys.delete(key)) this.#deletedKeys.push(key);
  }
}

function isIsolated({ lostWorkers }: Assignment): boolean {
  return lostWorkers.length >= LOST_WORKERS_TO_ISOLATE;
}
