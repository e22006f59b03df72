import type { Block, Task } from '@halfstep/executor';
import type { TaskData, WorkerRecord } from '../protocol.ts';
import type { WorkerLoad } from './placement.ts';

/** A task that the driver has not finished with. */
export interface Assignment {
  readonly task: Task;
  readonly data: TaskData;
  /** The workers that died while they held this task. */
  readonly lostWorkers: WorkerRecord[];
  tries: number;
  resolve(result: Block): void;
  reject(error: unknown): void;
}

/** A task that has lost this many workers runs alone, so that no other task is blamed if it kills another. */
const LOST_WORKERS_TO_ISOLATE = 2;

const NO_TICKET = 0;
/** Short tasks are sent together, up to this much work. A slow worker or another job waits no longer for them. */
const BATCH_SECONDS = 0.25;

/** The tasks of one job that are assigned to one worker. */
export class Lane implements WorkerLoad {
  worker: WorkerRecord;
  /** Tasks that are assigned to this worker and not yet sent. */
  readonly backlog: Assignment[] = [];
  /** Tasks in flight, by ticket: the number that pairs an order with its reply. */
  readonly sent = new Map<number, Assignment>();
  readonly #usedKeys = new Set<string>();
  /** Keys that the worker may not know are deleted, each with the ticket of the last order that said so. */
  readonly #deletedKeys = new Map<string, number>();
  /** By kind, how long the last task took to compute. */
  readonly #seconds = new Map<string, number>();

  constructor(worker: WorkerRecord) {
    this.worker = worker;
  }

  get cores(): number {
    return this.worker.cores;
  }

  get cacheBytes(): number {
    return this.worker.cacheBytes;
  }

  get #window(): number {
    return 2 * this.cores + 2;
  }

  get load(): number {
    return this.backlog.length + this.sent.size;
  }

  /**
   * Whether another task may be sent. More are in flight than the worker has cores, so that I/O overlaps with
   * computing. Every job has the same limit and a worker serves in order of arrival, so jobs take turns.
   */
  accepts(next: Assignment): boolean {
    if (this.sent.size === 0) return true;
    const [first] = this.sent.values();
    return !isIsolated(next) && !isIsolated(first) && this.sent.size < this.#window;
  }

  /**
   * Takes the tasks to send now from the backlog. A batch is at most half of what is left, so that an idle worker
   * can still take over the end.
   */
  takeBatch(): Assignment[] {
    const [next] = this.backlog;
    if (this.backlog.length === 0 || !this.accepts(next)) return [];
    if (isIsolated(next)) return this.backlog.splice(0, 1);
    const quick = Math.floor((BATCH_SECONDS * this.cores) / (this.#seconds.get(next.task.kind) ?? Infinity));
    const count = Math.max(
      this.#window - this.sent.size,
      Math.min(quick, Math.ceil(this.backlog.length / 2)),
    );
    const isolated = this.backlog.findIndex(isIsolated);
    return this.backlog.splice(0, isolated < 0 ? count : Math.min(count, isolated));
  }

  noteDone(ticket: number, { kind }: Task, seconds: number): void {
    for (const [key, told] of this.#deletedKeys) if (told === ticket) this.#deletedKeys.delete(key);
    this.#seconds.set(kind, seconds);
  }

  /** Marks the task as sent, and returns the deleted keys that the worker may now drop from its cache. */
  send(ticket: number, assignment: Assignment): string[] {
    this.sent.set(ticket, assignment);
    for (const key of keysKept(assignment.data)) this.#usedKeys.add(key);
    // An order that came back undone, or was recalled, may never have been read.
    const deleted = [...this.#deletedKeys].flatMap(([key, told]) => (this.sent.has(told) ? [] : [key]));
    for (const key of deleted) this.#deletedKeys.set(key, ticket);
    return deleted;
  }

  noteDeleted(key: string): void {
    if (this.#usedKeys.delete(key)) this.#deletedKeys.set(key, NO_TICKET);
  }
}

/** The keys of what a worker may keep once it has run the task. */
function keysKept({ blocks, matrices, output, outputs = {} }: TaskData): string[] {
  return [
    ...Object.values(blocks).map(({ key }) => key),
    ...Object.values(outputs),
    ...[...Object.values(matrices), ...(output ? [output] : [])].map(({ matrix }) => matrix.key),
  ];
}

function isIsolated({ lostWorkers }: Assignment): boolean {
  return lostWorkers.length >= LOST_WORKERS_TO_ISOLATE;
}
