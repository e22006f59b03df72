import type { Timeline } from '@halfstep/service/api';

export type Task = Timeline['tasks'][number];

export const PHASES = ['fetch', 'solve', 'store'] as const;
export type Phase = (typeof PHASES)[number];

export interface WorkerLanes {
  readonly worker: string;
  /** Tasks in order of start. Those of one lane never overlap. */
  readonly lanes: Task[][];
  readonly seconds: Record<Phase, number>;
  tasks: number;
  bytes: number;
  readonly retries: Timeline['retries'];
}

/** Start times are whole milliseconds, so tasks that follow each other can seem to overlap by this much. */
const SLACK_MS = 1;

export function endOf({ startedAt, fetchSeconds, solveSeconds, storeSeconds }: Task): number {
  return startedAt + 1000 * (fetchSeconds + solveSeconds + storeSeconds);
}

export function arrangeLanes({ tasks, retries }: Pick<Timeline, 'tasks' | 'retries'>): WorkerLanes[] {
  const workers = new Map<string, WorkerLanes>();
  function named(worker: string): WorkerLanes {
    const seconds = { fetch: 0, solve: 0, store: 0 };
    const found = workers.get(worker) ?? { worker, lanes: [[]], seconds, tasks: 0, bytes: 0, retries: [] };
    workers.set(worker, found);
    return found;
  }
  for (const task of tasks.toSorted((left, right) => left.startedAt - right.startedAt)) {
    const worker = named(task.worker);
    const free = worker.lanes.find(
      (lane) => lane.length === 0 || endOf(lane[lane.length - 1]) <= task.startedAt + SLACK_MS,
    );
    if (free) free.push(task);
    else worker.lanes.push([task]);
    worker.tasks++;
    worker.bytes += task.fetchedBytes + task.storedBytes;
    worker.seconds.fetch += task.fetchSeconds;
    worker.seconds.solve += task.solveSeconds;
    worker.seconds.store += task.storeSeconds;
  }
  for (const retry of retries) named(retry.worker).retries.push(retry);
  return [...workers.values()].sort((left, right) =>
    left.worker.localeCompare(right.worker, 'en', { numeric: true }),
  );
}

/** Runs of pixels, [from, to), that one phase fills most. */
export type Runs = { phase: Phase; from: number; to: number }[];

/**
 * Gives each pixel of a lane to the phase that takes most of it. The drawing then has a size that follows the
 * chart's width and not the number of tasks, and a short phase is not drawn larger than it was.
 */
export function paintLane(lane: readonly Task[], toX: (time: number) => number, width: number): Runs {
  const cover = PHASES.map(() => new Float32Array(width));
  for (const task of lane) {
    let time = task.startedAt;
    [task.fetchSeconds, task.solveSeconds, task.storeSeconds].forEach((seconds, phase) => {
      const from = Math.max(toX(time), 0);
      time += 1000 * seconds;
      const to = Math.min(toX(time), width);
      for (let x = Math.floor(from); x < to; x++) cover[phase][x] += Math.min(x + 1, to) - Math.max(x, from);
    });
  }
  const runs: Runs = [];
  for (let x = 0; x < width; x++) {
    const most = cover.reduce((best, shares, phase) => (shares[x] > cover[best][x] ? phase : best), 0);
    if (cover[most][x] === 0) continue;
    const last = runs.at(-1);
    if (last?.to === x && last.phase === PHASES[most]) last.to++;
    else runs.push({ phase: PHASES[most], from: x, to: x + 1 });
  }
  return runs;
}
