import { randomBytes } from 'node:crypto';
import { setMaxListeners } from 'node:events';
import { InputError } from '@halfstep/errors';
import { ownedName } from '@halfstep/resources';
import { preferAbort } from '../aborts.ts';
import { connectorFor } from '../connectors/registry.ts';
import type { EncodeOptions } from './encode-result.ts';
import { PublishFailure, withNothingChanged } from './publish-failure.ts';
import { slices, type ResultShape, type ResultTable } from './result-table.ts';
import { explained, onEach, type Sink, type StagedSink, type StageOptions } from './sink.ts';
import { swapAll, type SwapOptions } from './swap-all.ts';
import { withLocks } from './swap-locks.ts';

export interface Published {
  /** Holds no password. */
  readonly destination: string;
  readonly rows: number;
}

export interface PublishOptions extends EncodeOptions, SwapOptions {}

function sinkFor(destination: string): Sink {
  return connectorFor(destination).sink(destination);
}

function stageOptions(options: PublishOptions): StageOptions {
  // Every destination listens to the signal, and Node would take more than ten for a leak.
  const signal = options.signal && AbortSignal.any([options.signal]);
  if (signal) setMaxListeners(0, signal);
  return { ...options, signal, owner: ownedName(), mark: randomBytes(8).toString('hex') };
}

/** A call that an abort cut short fails with the abort's reason, and not with the server's silence. */
async function cancellable<T>(signal: AbortSignal | undefined, work: () => Promise<T>): Promise<T> {
  signal?.throwIfAborted();
  try {
    return await work();
  } catch (error) {
    preferAbort(signal, error);
    throw error;
  }
}

/** A listener that fails, as one that writes to a full disk does, must not come between two swaps. */
function harmless(onWarning: PublishOptions['onWarning']): (message: string) => void {
  return (message) => {
    try {
      onWarning?.(message);
    } catch {
      process.emitWarning(message, 'HalfstepWarning');
    }
  };
}

/** The address as messages and records show it, with no password. */
export function destinationName(address: string): string {
  return sinkFor(address).name;
}

/**
 * Fails now where `publish` would fail later, as far as that can be known, and changes nothing.
 * Whether an existing table may be replaced can depend on its columns, so give `shape` where it is known.
 */
export async function checkDestination(
  destination: string,
  { shape, signal }: { readonly shape?: ResultShape; readonly signal?: AbortSignal } = {},
): Promise<void> {
  const sink = sinkFor(destination);
  await cancellable(signal, () => explained(sink, () => sink.check(shape, stageOptions({ signal }))));
}

/**
 * The mark of the set that readers see, or undefined if there is none or it has no mark. A swap that is under way,
 * even a dead publisher's, has either happened or been ruled out by the time of the answer.
 */
export async function readMark(
  destination: string,
  { signal }: { readonly signal?: AbortSignal } = {},
): Promise<string | undefined> {
  return cancellable(signal, () => sinkFor(destination).readMark(signal));
}

/**
 * Reads the table once, stages it at every destination, and only then replaces what each one held. Any error but a
 * `PublishFailure` means that no destination changed.
 */
export async function publish(
  table: ResultTable,
  destinations: readonly string[],
  given: PublishOptions = {},
): Promise<Published[]> {
  const options = { ...given, onWarning: harmless(given.onWarning) };
  const { signal } = options;
  const names = destinations.map(destinationName);
  const sinks = [...new Set(destinations)].map(sinkFor);
  if (sinks.length === 0) return [];
  const staged: StagedSink[] = [];
  const unchanged = (error: unknown): never => {
    throw error instanceof PublishFailure ? error : withNothingChanged(error, sinks.length);
  };
  const stageAndSwap = async (): Promise<number> => {
    const staging = stageOptions(options);
    for (const sink of sinks) {
      signal?.throwIfAborted();
      staged.push({
        sink,
        staging: await explained(sink, () => sink.stage(table, staging)).catch(unchanged),
      });
    }
    let rows = 0;
    for await (const batch of slices(table.batches)) {
      signal?.throwIfAborted();
      await onEach(staged, (each) => each.write(batch)).catch(unchanged);
      rows += batch.length;
    }
    signal?.throwIfAborted();
    if (rows === 0) {
      const message = `The result has no rows, so nothing was written to ${names.join(' or ')}.`;
      throw new InputError('EMPTY_RESULT', message);
    }
    const marks = await onEach(staged, (each) => each.finish()).catch(unchanged);
    await withLocks(staged, signal, () => swapAll(staged, marks, rows, options)).catch(unchanged);
    return rows;
  };
  try {
    const rows = await cancellable(signal, stageAndSwap);
    return names.map((destination) => ({ destination, rows }));
  } finally {
    // A failed clean-up must not hide the outcome, and the next run removes what this one leaves.
    await Promise.allSettled(staged.map(({ staging }) => staging.close()));
  }
}
