import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { memoryBudget, withLimits } from '../src/index.ts';

/** Runs `work` under a cap that the process is over already, so that all which can go to disk does. */
export async function underTinyCap<T>(work: (home: string) => Promise<T>): Promise<T> {
  const home = mkdtempSync(join(tmpdir(), 'halfstep-cap-'));
  try {
    return await withLimits({ home }, () => {
      memoryBudget.cap = 1;
      return work(home);
    });
  } finally {
    rmSync(home, { recursive: true, force: true });
  }
}
