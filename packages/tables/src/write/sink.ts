import type { EncodeOptions } from './encode-result.ts';
import type { ResultBatch, ResultShape } from './result-table.ts';

export interface PublishOptions extends EncodeOptions {
  readonly signal?: AbortSignal;
}

/** A new set of rows, out of readers' sight until `swap`. */
export interface Staging {
  write(batch: ResultBatch): Promise<void>;
  /** Does all that is slow or likely to fail, so that little is left for `swap`. */
  finish(): Promise<void>;
  /** Replaces the live set in one step. */
  swap(): Promise<void>;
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
  check(shape: ResultShape | undefined): Promise<void>;
  stage(shape: ResultShape, options: PublishOptions): Promise<Staging>;
}
