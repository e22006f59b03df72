import { MemoryBudget } from './memory-budget.ts';
import { resolveMemoryCap } from './memory-cap.ts';
import { enterHome } from './scratch.ts';

export interface Limits {
  /** Bytes, or text such as "4g". Three quarters of the machine's memory by default. */
  readonly memory?: number | string;
  /** The folder under which scratch files go. */
  readonly home?: string;
  /** Says that `memory` is one of so many equal shares of what the user gave as --memory. */
  readonly shares?: number;
}

/** The one budget of this thread. A cap is on the whole process, so all work shares it. */
export const memoryBudget = new MemoryBudget(resolveMemoryCap(undefined));

const capsInForce: Pick<MemoryBudget, 'cap' | 'shares'>[] = [];

/** Runs `work` under a cap, with scratch files under a home. While calls overlap, the lowest cap holds for all. */
export async function withLimits<T>(
  { memory, home, shares = 1 }: Limits,
  work: () => Promise<T>,
): Promise<T> {
  const given = memory === undefined ? undefined : { cap: resolveMemoryCap(memory), shares };
  const leaveHome = enterHome(home);
  if (given) capsInForce.push(given);
  applyCaps();
  try {
    return await work();
  } finally {
    if (given) capsInForce.splice(capsInForce.indexOf(given), 1);
    applyCaps();
    leaveHome();
  }
}

function applyCaps(): void {
  const lowest = capsInForce.toSorted((left, right) => left.cap - right.cap).at(0);
  Object.assign(memoryBudget, lowest ?? { cap: resolveMemoryCap(undefined), shares: 1 });
}
