import { StoredFormat } from '@halfstep/storage';
import { z } from 'zod';

/** The last version in `history` is live, and a rollback drops it. `wereLive` has every kept version that ever was. */
export const pointerSchema = z.object({
  history: z.array(z.string()),
  wereLive: z.array(z.string()),
  /** The folder, in the live version's, of the lists that it was made live with in place of its own. */
  lists: z
    .string()
    .regex(/^lists-\w+$/)
    .optional(),
});
export type Pointer = z.output<typeof pointerSchema>;

export const POINTER = new StoredFormat('halfstep-live', 1, pointerSchema);

export const NEVER_LIVE: Pointer = { history: [], wereLive: [] };

/** The pointer once `id` is live. A rollback forgets what was live after it, so that the next goes further back. */
export function pointerTo(
  id: string,
  { history, wereLive }: Pointer,
  { isRollback, isKept }: { isRollback: boolean; isKept: (id: string) => boolean },
): Pointer {
  const earlier = isRollback && history.includes(id) ? history.slice(0, history.indexOf(id)) : history;
  const endingInIt = (ids: string[]): string[] => [...ids.filter((each) => each !== id && isKept(each)), id];
  return { history: endingInIt(earlier), wereLive: endingInIt(wereLive) };
}
