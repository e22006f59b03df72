import { existsSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { explainFileError } from '@halfstep/errors';
import { flushFolder, StoredFormat } from '@halfstep/storage';
import { z } from 'zod';
import { contentSchema } from '../job/outputs.ts';
import { keptJobSchema } from './kept-job.ts';
import { POINTER, pointerSchema } from './pointer.ts';
import { unlessUnreadable } from './unreadable.ts';

const swapSchema = z.object({
  destination: z.string(),
  /** A file's absolute path, as the name may be relative to a folder that a later process is not in. */
  path: z.string().optional(),
  /** Absent for the users' lists. */
  content: contentSchema.optional(),
  rows: z.int(),
  mark: z.string(),
  markBefore: z.string().optional(),
  versionBefore: z.string().optional(),
  holds: z.enum(['new', 'old', 'other', 'unknown']),
  reason: z.string().optional(),
});
export type Swap = z.output<typeof swapSchema>;

const intentSchema = z.object({
  id: z.string(),
  action: z.enum(['release', 'promotion', 'rollback']),
  version: z.string(),
  /** What `live.json` is to become. */
  pointer: pointerSchema,
  /** The run that is releasing its own version. */
  run: z.string().optional(),
  /** Whether it is known to be no longer under way. */
  isStopped: z.boolean().optional(),
  /** Whether it took over from an unfinished release, so that leaving all as it was is not enough. */
  isRepair: z.boolean(),
  /** The job that has the destinations' addresses, and when it last ran. One given with --job has no such time. */
  job: keptJobSchema.optional(),
  jobRanAt: z.string().optional(),
  swaps: z.array(swapSchema),
});
export type Intent = z.output<typeof intentSchema>;

const INTENT = new StoredFormat('halfstep-release', 1, intentSchema);

/**
 * The files by which a version goes live. `begin` writes the intent to `journal.json`, and the pointer to
 * `live.next.json`. The outcome is then two renames, which need no room on the disk: the pointer to `live.json`,
 * and the intent to `published.json`.
 */
export class Journal {
  readonly path: string;
  readonly lastPath: string;
  readonly pointerPath: string;
  readonly #nextPointerPath: string;
  readonly #folder: string;

  constructor(folder: string) {
    this.#folder = folder;
    this.path = join(folder, 'journal.json');
    this.lastPath = join(folder, 'published.json');
    this.pointerPath = join(folder, 'live.json');
    this.#nextPointerPath = join(folder, 'live.next.json');
  }

  /** Whether a release is under way or unfinished, even if its intent cannot be read. */
  get isOpen(): boolean {
    return existsSync(this.path);
  }

  open(onUnreadable?: (error: unknown) => void): Intent | undefined {
    return unlessUnreadable(() => INTENT.read(this.path), onUnreadable);
  }

  /** The last release that finished. Its notes may never have been written, but all its swaps were made. */
  last(onUnreadable?: (error: unknown) => void): Intent | undefined {
    const intent = unlessUnreadable(() => INTENT.read(this.lastPath), onUnreadable);
    return (
      intent && {
        ...intent,
        swaps: intent.swaps.map((swap) => ({ ...swap, holds: 'new', reason: undefined })),
      }
    );
  }

  begin(intent: Intent): void {
    POINTER.write(this.#nextPointerPath, intent.pointer);
    INTENT.write(this.path, intent);
  }

  update(intent: Intent): void {
    try {
      INTENT.write(this.path, intent);
    } catch {
      // A note only spares the next reader a question to the destination.
    }
  }

  /** From this moment the version is live. */
  movePointer({ pointer }: Intent): void {
    const holdsIt = (path: string): boolean =>
      isDeepStrictEqual(
        unlessUnreadable(() => POINTER.read(path)),
        pointer,
      );
    try {
      if (holdsIt(this.#nextPointerPath)) renameSync(this.#nextPointerPath, this.pointerPath);
      else if (!holdsIt(this.pointerPath)) POINTER.write(this.pointerPath, pointer);
    } catch (error) {
      // On a network file system, a rename can be made and its reply be lost.
      if (!holdsIt(this.pointerPath)) throw explainFileError(error, `write ${this.pointerPath}`);
    }
    try {
      flushFolder(this.#folder);
    } catch {
      // The version is live by now, so a failure to flush is no failure of the release.
    }
  }

  close(): void {
    try {
      renameSync(this.path, this.lastPath);
    } catch {
      // The next reader finds every swap made, and closes it then.
    }
  }

  /** Forgets a release that changed nothing. */
  discard(): void {
    try {
      for (const path of [this.path, this.#nextPointerPath]) rmSync(path, { force: true });
    } catch {
      // The next reader finds no swap made, and discards it then.
    }
  }
}
