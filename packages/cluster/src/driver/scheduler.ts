import { formatBytes, HalfstepError } from '@halfstep/errors';
import type { ExecutorEvent, Task } from '@halfstep/executor';
import type { WorkerRecord } from '../protocol.ts';
import { type Assignment, Lane } from './lane.ts';
import { place } from './placement.ts';

export interface Dispatch {
  readonly ticket: number;
  readonly assignment: Assignment;
  readonly forget: string[];
}

const MAX_LOST_WORKERS = 4;

/** Decides which worker runs each of a job's tasks, and when. It does no I/O. */
export class Scheduler {
  readonly #onEvent: (event: ExecutorEvent) => void;
  readonly #lanes = new Map<string, Lane>();
  /** Where each task was last placed, by the key of its first input block and then by its block number. */
  readonly #affinities = new Map<string | undefined, Map<number, Lane>>();
  #unplaced: Assignment[] = [];
  #tickets = 0;

  constructor(onEvent: (event: ExecutorEvent) => void) {
    this.#onEvent = onEvent;
  }

  get cores(): number {
    return this.#open().reduce((sum, lane) => sum + lane.cores, 0);
  }

  get workers(): WorkerRecord[] {
    return this.#open().map(({ worker }) => worker);
  }

  /** After `plan`, a task that no worker can take. */
  get stranded(): Assignment | undefined {
    return this.#unplaced[0];
  }

  get counts(): { pendingTasks: number; activeTasks: number } {
    const lanes = [...this.#lanes.values()];
    return {
      pendingTasks: lanes.reduce((sum, lane) => sum + lane.backlog.length, this.#unplaced.length),
      activeTasks: lanes.reduce((sum, lane) => sum + lane.sent.size, 0),
    };
  }

  add(assignment: Assignment): void {
    this.#unplaced.push(assignment);
  }

  /** Updates the workers. Takes back the tasks of any that are gone, and returns those workers' ids. */
  setWorkers(workers: readonly WorkerRecord[]): string[] {
    const living = new Set(workers.map(({ id }) => id));
    const gone = [...this.#lanes.keys()].filter((id) => !living.has(id));
    for (const id of gone) this.#removeLane(this.#lanes.get(id) as Lane);
    for (const worker of workers) {
      const lane = this.#lanes.get(worker.id) ?? new Lane(worker);
      lane.worker = { ...worker, draining: worker.draining || lane.worker.draining };
      this.#lanes.set(worker.id, lane);
    }
    return gone;
  }

  /** Places the new tasks, and returns the tasks to send now, by worker id. */
  plan(): Map<string, Dispatch[]> {
    for (const lane of this.#lanes.values())
      if (lane.worker.draining) this.#unplaced.push(...lane.backlog.splice(0));
    const lanes = this.#open();
    this.#placeNew(lanes);
    const plan = new Map<string, Dispatch[]>();
    const fill = (lane: Lane): void => {
      for (const assignment of lane.takeBatch()) {
        const ticket = ++this.#tickets;
        assignment.tries++;
        const dispatch = { ticket, assignment, forget: lane.send(ticket, assignment) };
        plan.set(lane.worker.id, [...(plan.get(lane.worker.id) ?? []), dispatch]);
      }
    };
    lanes.forEach(fill);
    for (const lane of lanes) while (lane.load < lane.cores && steal(lane, lanes)) fill(lane);
    return plan;
  }

  /** Takes the ticket's task out of flight. Returns undefined if the task has already been taken back. */
  settle(ticket: number): { assignment: Assignment; lane: Lane } | undefined {
    for (const lane of this.#lanes.values()) {
      const assignment = lane.sent.get(ticket);
      if (assignment && lane.sent.delete(ticket)) return { assignment, lane };
    }
    return undefined;
  }

  /** Queues every task in flight again, blaming no worker. For when Redis may have lost orders or replies. */
  recallAll(reason: string): void {
    for (const lane of this.#lanes.values()) {
      for (const assignment of lane.sent.values()) this.#retry(assignment, lane, reason);
      lane.sent.clear();
    }
  }

  rejectAll(error: unknown): void {
    const lanes = [...this.#lanes.values()];
    const held = lanes.flatMap((lane) => [...lane.backlog, ...lane.sent.values()]);
    for (const assignment of [...this.#unplaced.splice(0), ...held]) assignment.reject(error);
    this.#lanes.clear();
  }

  noteDeleted(key: string): void {
    this.#affinities.delete(key);
    for (const lane of this.#lanes.values()) lane.noteDeleted(key);
  }

  #open(): Lane[] {
    return [...this.#lanes.values()].filter((lane) => !lane.worker.draining);
  }

  #placeNew(lanes: readonly Lane[]): void {
    if (this.#unplaced.length === 0) return;
    const assignments = this.#unplaced.sort((left, right) => left.task.block - right.task.block);
    const demands = assignments.map(({ task, data }) => ({
      bytes: data.bytes,
      preferred: this.#affinitiesOf(task).get(task.block),
    }));
    this.#unplaced = [];
    for (const [index, lane] of place(demands, lanes).entries()) {
      const assignment = assignments[index];
      (lane?.backlog ?? this.#unplaced).push(assignment);
      if (lane) this.#affinitiesOf(assignment.task).set(assignment.task.block, lane);
    }
  }

  #affinitiesOf({ blocks }: Task): Map<number, Lane> {
    const [key] = Object.values(blocks);
    const affinities = this.#affinities.get(key) ?? new Map<number, Lane>();
    this.#affinities.set(key, affinities);
    return affinities;
  }

  #removeLane(lane: Lane): void {
    const { worker } = lane;
    this.#lanes.delete(worker.id);
    this.#unplaced.push(...lane.backlog);
    for (const assignment of lane.sent.values()) {
      if (!worker.draining) assignment.lostWorkers.push(worker);
      if (assignment.lostWorkers.length >= MAX_LOST_WORKERS) assignment.reject(lostWorkersError(assignment));
      else
        this.#retry(assignment, lane, worker.draining ? 'the worker left' : 'the worker stopped answering');
    }
  }

  #retry(assignment: Assignment, { worker }: Lane, reason: string): void {
    const { stage, block } = assignment.task;
    this.#unplaced.push(assignment);
    this.#onEvent({ type: 'retry', stage, block, worker: worker.name, reason });
  }
}

/** Steals the last task of the longest backlog, so the same blocks move each time and stay cached. */
function steal(idle: Lane, lanes: readonly Lane[]): boolean {
  let busiest: Lane | undefined;
  for (const lane of lanes) {
    const last = lane.backlog.at(-1);
    if (!last || last.data.bytes > idle.cacheBytes || !idle.accepts(last)) continue;
    if (!busiest || lane.backlog.length > busiest.backlog.length) busiest = lane;
  }
  if (busiest) idle.backlog.push(busiest.backlog.pop() as Assignment);
  return busiest !== undefined;
}

function lostWorkersError({ task, lostWorkers, data: { bytes } }: Assignment): HalfstepError {
  const last = lostWorkers[lostWorkers.length - 1];
  return new HalfstepError(
    'BLOCK_KILLS_WORKERS',
    `${lostWorkers.length} workers stopped while they ran block ${task.block} of stage "${task.stage}": ${lostWorkers.map(({ name }) => name).join(', ')}. ` +
      `The block needs ${formatBytes(bytes)}; the last worker had used ${formatBytes(last.peakRssBytes)} of its ${formatBytes(last.memoryBytes)}. ` +
      `If the system killed them for memory, set --memory below what their machines really have${task.advice ? `, or ${task.advice.toShrink}` : ''}. Otherwise their logs name the cause.`,
  );
}
