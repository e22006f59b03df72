import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { returnFreeMemory } from '@halfstep/kernel';

let collect: (() => void) | undefined;

/**
 * Frees this thread's unreachable arrays now. V8 would wait: it knows nothing of the cap, and does not count
 * shared memory at all.
 */
export function collectGarbage(): void {
  if (!collect) {
    setFlagsFromString('--expose-gc');
    collect = runInNewContext('gc') as () => void;
  }
  collect();
  returnFreeMemory();
}
