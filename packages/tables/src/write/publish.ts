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
import { swapAll, type ReadySink, type SwapOptions } from './swap-all.ts';
import { withLocks } from './swap-locks.ts';

const KEEP_ALIVE_MS = 60_000;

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

/** One result, and everywhere that it goes. */
export interface Publication {
  readonly table: ResultTable;
  readonly destinations: readonly string[];
}

export function publish(
  table: ResultTable,
  destinations: readonly string[],
  options: PublishOptions = {},
): Promise<Published[]> {
  return publishTogether([{ table, destinations }], options);
}

/**
 * Reads each table once and stages it at its destinations. Only when all are staged does it replace what each one
 * held. Any error but a `PublishFailure` means that no destination changed.
 */
export async function publishTogether(
  publications: readonly Publication[],
  given: PublishOptions = {},
): Promise<Published[]> {
  const options = { ...given, onWarning: harmless(given.onWarning) };
  const { signal } = options;
  const parts = publications
    .filter(({ destinations }) => destinations.length > 0)
    .map((part) => ({
      ...part,
      sinks: [...new Set(part.destinations)].map(sinkFor),
      staged: [] as StagedSink[],
    }));
  if (parts.length === 0) return [];
  const sinkCount = parts.flatMap(({ sinks }) => sinks).length;
  const unchanged = (error: unknown): never => {
    throw error instanceof PublishFailure ? error : withNothingChanged(error, sinkCount);
  };
  const ready: ReadySink[] = [];
  const published: Published[] = [];
  const stageAndSwap = async (): Promise<void> => {
    const staging = stageOptions(options);
    for (const { table, sinks, staged } of parts) {
      for (const sink of sinks) {
        signal?.throwIfAborted();
        staged.push({
          sink,
          staging: await explained(sink, () => sink.stage(table, staging)).catch(unchanged),
        });
      }
    }
    for (const { table, destinations, staged } of parts) {
      const names = destinations.map(destinationName);
      const rows = await keepingAlive(ready, () => writeRows(table, staged, signal, unchanged));
      if (rows === 0) {
        const others = parts.length > 1 ? ', or anywhere else' : '';
        throw new InputError(
          'EMPTY_RESULT',
          `The result has no rows, so nothing was written to ${names.join(' or ')}${others}.`,
        );
      }
      const marks = await onEach(staged, (each) => each.finish()).catch(unchanged);
      ready.push(...staged.map((each, at) => ({ ...each, mark: marks[at], rows })));
      published.push(...names.map((destination) => ({ destination, rows })));
    }
    await withLocks(ready, signal, () => swapAll(ready, options)).catch(unchanged);
  };
  try {
    await cancellable(signal, stageAndSwap);
    return published;
  } finally {
    // A failed clean-up must not hide the outcome, and the next run removes what this one leaves.
    await Promise.allSettled(parts.flatMap(({ staged }) => staged).map(({ staging }) => staging.close()));
  }
}

async function writeRows(
  { batches }: ResultTable,
  staged: readonly StagedSink[],
  signal: AbortSignal | undefined,
  unchanged: (error: unknown) => never,
): Promise<number> {
  let rows = 0;
  for await (const batch of slices(batches)) {
    signal?.throwIfAborted();
    await onEach(staged, (each) => each.write(batch)).catch(unchanged);
    rows += batch.length;
  }
  signal?.throwIfAborted();
  return rows;
}

/** A set that is staged must outlast the work on the next. One that is lost all the same fails its swap. */
async function keepingAlive<T>(waiting: readonly StagedSink[], work: () => Promise<T>): Promise<T> {
  const renew = (): unknown => Promise.allSettled(waiting.map(async ({ staging }) => staging.keepAlive?.()));
  const timer = setInterval(renew, KEEP_ALIVE_MS);
  return work().finally(() => clearInterval(timer));
}
