import type { EncodeOptions } from './encode-result.ts';
import type { ResultBatch, ResultShape } from './result-table.ts';

export interface StageOptions extends EncodeOptions {
  /** After an abort, each call to a server has only a moment to answer. */
  readonly signal?: AbortSignal;
  readonly onWarning?: (message: string) => void;
  /** Names this publisher in its locks, so that two addresses of one destination do not keep each other out. */
  readonly owner: string;
  /** The mark for a destination that can store one. */
  readonly mark: string;
}

/** Keeps other publishers from swapping one destination. It ends with its holder, or when it is not renewed. */
export interface SwapLock {
  /** Sorts the locks of one kind of sink. It leaves out the host, which two machines may call by different names. */
  readonly order: string;
  tryTake(): Promise<boolean> | boolean;
  renew(): Promise<void> | void;
  release(): Promise<void> | void;
}

/** Thrown by a swap that may have happened. */
export class SwapInDoubt extends Error {}

/** A new set of rows, out of readers' sight until `swap`. */
export interface Staging {
  readonly lock: SwapLock;
  write(batch: ResultBatch): Promise<void>;
  /** Does all that is slow or likely to fail, so that little is left for `swap`. Gives the new set's mark. */
  finish(): Promise<string>;
  /** Called now and then between `finish` and the lock, where a finished set would otherwise expire. */
  keepAlive?(): Promise<unknown>;
  /** The mark of the set that readers see. Called with the lock held. */
  liveMark(): Promise<string | undefined>;
  /**
   * Replaces the live set in one step, unless the lock was lost. Any error but a `SwapInDoubt` means that nothing
   * changed. `stop` ends a wait for a busy destination.
   */
  swap(stop?: AbortSignal): Promise<void>;
  /** After a swap in doubt: connects again, makes sure that the swap can no longer land, and gives the live mark. */
  readBack(): Promise<string | undefined>;
  /** Removes whatever is not live. Called last, whatever happened. */
  close(): Promise<void>;
}

export interface Sink {
  /** Holds no password. */
  readonly name: string;
  /** Sinks swap in ascending order, so that the likeliest to fail goes first, while nothing has changed. */
  readonly swapOrder: number;
  /** Rewords an error from any step, to name the destination and the remedy. */
  explain(error: unknown): unknown;
  /** Fails where `stage` would, and leaves no trace. */
  check(shape: ResultShape | undefined, options: StageOptions): Promise<void>;
  stage(shape: ResultShape, options: StageOptions): Promise<Staging>;
  /** Waits until no publisher holds the lock, so that no swap is under way. */
  readMark(signal: AbortSignal | undefined): Promise<string | undefined>;
}

export interface StagedSink {
  readonly sink: Sink;
  readonly staging: Staging;
}

export async function explained<T>(sink: Sink, step: () => Promise<T> | T): Promise<T> {
  try {
    return await step();
  } catch (error) {
    throw sink.explain(error);
  }
}

/** Waits for every step even when one fails, so that none is still running during the clean-up. */
export async function onEach<T>(
  staged: readonly StagedSink[],
  step: (staging: Staging) => Promise<T>,
): Promise<T[]> {
  const steps = staged.map(({ sink, staging }) => explained(sink, () => step(staging)));
  await Promise.allSettled(steps);
  return Promise.all(steps);
}
