import type { Home } from '@halfstep/pipeline';
import { LEAST_CAP_BYTES, memoryBudget, type Limits } from '@halfstep/resources';

/** The limits of a process or thread that the service starts: its home, and one of so many shares of its cap. */
export function limitsOf(home: Home, shares = 1): Required<Limits> {
  return { home: home.folder, memory: Math.max(Math.floor(memoryBudget.cap / shares), LEAST_CAP_BYTES) };
}
