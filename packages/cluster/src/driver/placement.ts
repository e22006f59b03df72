export interface WorkerLoad {
  readonly cores: number;
  readonly cacheBytes: number;
  /** How many tasks the worker has been given and has not finished. */
  readonly load: number;
}

export interface Demand<W extends WorkerLoad> {
  readonly bytes: number;
  /** The worker that is likely to have the task's data cached. */
  readonly preferred: W | undefined;
}

/**
 * Picks a worker for each task, or undefined if none has the memory. Loads end in proportion to cores. Within
 * that, tasks keep their preferred worker, and the rest go out in runs, as neighbouring blocks share rows.
 */
export function place<W extends WorkerLoad>(
  tasks: readonly Demand<W>[],
  workers: readonly W[],
): (W | undefined)[] {
  const planned = new Map(workers.map((worker) => [worker, 0]));
  const countOf = (worker: W): number => planned.get(worker) ?? 0;
  const preferences = new Map<W | undefined, number>();
  for (const { preferred } of tasks) preferences.set(preferred, (preferences.get(preferred) ?? 0) + 1);
  const loadPerCore = (worker: W): number => (worker.load + countOf(worker) + 1) / worker.cores;
  // A tie goes to the worker that more tasks prefer, so that a settled placement stays as it is.
  const unmet = (worker: W): number => (preferences.get(worker) ?? 0) - countOf(worker);
  const lightest = (bytes: number): W | undefined => {
    let best: W | undefined;
    for (const worker of workers) {
      if (worker.cacheBytes < bytes) continue;
      if (!best || (loadPerCore(worker) - loadPerCore(best) || unmet(best) - unmet(worker)) < 0)
        best = worker;
    }
    return best;
  };
  for (const { bytes } of tasks) {
    const worker = lightest(bytes);
    if (worker) planned.set(worker, countOf(worker) + 1);
  }

  const claim = (worker: W | undefined, bytes: number): W | undefined => {
    if (!worker || countOf(worker) === 0 || worker.cacheBytes < bytes) return undefined;
    planned.set(worker, countOf(worker) - 1);
    return worker;
  };
  const kept = tasks.map(({ preferred, bytes }) => claim(preferred, bytes));
  return tasks.map(({ bytes }, index) => {
    const vacant = (worker: W): boolean => countOf(worker) > 0 && worker.cacheBytes >= bytes;
    return kept[index] ?? claim(workers.find(vacant), bytes) ?? lightest(bytes);
  });
}
