import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { returnFreeMemory } from '@halfstep/kernel';

let collect: (() => void) | undefined;

/**
 * Frees this thread's unreachable arrays now. V8 would wait: it knows nothing of the cap, and does not count
 * shared memory at all. Unless memory `isTight`, what is freed stays with the process, where it is quicker to reuse.
 */
export function collectGarbage(isTight: boolean): void {
  if (!collect) {
    setFlagsFromString('--expose-gc');
    collect = runInNewContext('gc') as () => void;
  }
  collect();
  if (isTight) returnFreeMemory();
}
