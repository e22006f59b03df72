import { HalfstepError, InputError } from '@halfstep/errors';
import { resolveMemoryCap, withLimits } from '@halfstep/resources';
import type { LimitOptions } from './options.ts';

/** The cap that was asked for, in bytes, or else that of HALFSTEP_MEMORY. `name` is what errors call `given`. */
export function resolveMemory(given: number | string | undefined, name: string): number | undefined {
  if (given !== undefined) return resolveMemoryCap(given, name);
  const { HALFSTEP_MEMORY } = process.env;
  return HALFSTEP_MEMORY ? resolveMemoryCap(HALFSTEP_MEMORY, 'HALFSTEP_MEMORY') : undefined;
}

/** Runs the work of one library call under its `memory` and `home`. */
export async function limited<T>({ memory, home }: LimitOptions, work: () => Promise<T>): Promise<T> {
  return withLimits({ memory: resolveMemory(memory, 'memory'), home }, work).catch(rewordFlags);
}

/** Remedies name the options in place of the flags. Those about a worker's own settings keep the flag. */
function rewordFlags(error: unknown): never {
  if (!(error instanceof HalfstepError) || error.code === 'BAD_SETTING') throw error;
  const message = error.message.replace(/\b(raise|point|set by) --(memory|home)\b/gi, '$1 $2');
  if (message === error.message) throw error;
  throw new (error instanceof InputError ? InputError : HalfstepError)(error.code, message, { cause: error });
}
