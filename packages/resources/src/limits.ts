import { MemoryBudget } from './memory-budget.ts';
import { resolveMemoryCap } from './memory-cap.ts';
import { enterHome } from './scratch.ts';

export interface Limits {
  /** Bytes, or text such as "4g". Three quarters of the machine's memory by default. */
  readonly memory?: number | string;
  /** The folder under which scratch files go. */
  readonly home?: string;
}

/** The one budget of this thread. A cap is on the whole process, so all work shares it. */
export const memoryBudget = new MemoryBudget(resolveMemoryCap(undefined));

const capsInForce: number[] = [];

/** Runs `work` under a cap, with scratch files under a home. While calls overlap, the lowest cap holds for all. */
export async function withLimits<T>({ memory, home }: Limits, work: () => Promise<T>): Promise<T> {
  const cap = memory === undefined ? undefined : resolveMemoryCap(memory);
  const leaveHome = enterHome(home);
  if (cap !== undefined) capsInForce.push(cap);
  applyCaps();
  try {
    return await work();
  } finally {
    if (cap !== undefined) capsInForce.splice(capsInForce.indexOf(cap), 1);
    applyCaps();
    leaveHome();
  }
}

function applyCaps(): void {
  memoryBudget.cap = capsInForce.length > 0 ? Math.min(...capsInForce) : resolveMemoryCap(undefined);
}
