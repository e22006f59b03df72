import { HalfstepError, InputError, messageOf } from '@halfstep/errors';
import { connectorFor } from '../connectors/registry.ts';
import { slices, type ResultShape, type ResultTable } from './result-table.ts';
import type { PublishOptions, Sink, Staging } from './sink.ts';

export interface Published {
  /** Holds no password. */
  readonly destination: string;
  readonly rows: number;
}

interface StagedSink {
  readonly sink: Sink;
  readonly staging: Staging;
}

function sinkFor(destination: string): Sink {
  return connectorFor(destination).sink(destination);
}

async function explained<T>(sink: Sink, step: Promise<T>): Promise<T> {
  try {
    return await step;
  } catch (error) {
    throw sink.explain(error);
  }
}

/** Waits for every step even when one fails, so that none is still writing during the clean-up. */
async function onEach(
  staged: readonly StagedSink[],
  step: (staging: Staging) => Promise<void>,
): Promise<void> {
  const steps = staged.map(({ sink, staging }) => explained(sink, step(staging)));
  await Promise.allSettled(steps);
  await Promise.all(steps);
}

async function swapAll(staged: readonly StagedSink[]): Promise<void> {
  const swapped: string[] = [];
  for (const { sink, staging } of staged.toSorted((a, b) => a.sink.swapOrder - b.sink.swapOrder)) {
    await explained(sink, staging.swap()).catch((error: unknown) => {
      if (swapped.length === 0) throw error;
      const message = `${messageOf(error)} The new rows are already live in ${swapped.join(' and ')}.`;
      throw new HalfstepError('PARTLY_PUBLISHED', message, { cause: error });
    });
    swapped.push(sink.name);
  }
}

/**
 * Fails now where `publish` would fail later, as far as that can be known, and changes nothing.
 * Whether an existing table may be replaced can depend on its columns, so give `shape` where it is known.
 */
export async function checkDestination(destination: string, shape?: ResultShape): Promise<void> {
  const sink = sinkFor(destination);
  await explained(sink, sink.check(shape));
}

/** Reads the table once, stages it at every destination, and only then replaces what each one held. */
export async function publish(
  table: ResultTable,
  destinations: readonly string[],
  options: PublishOptions = {},
): Promise<Published[]> {
  const sinks = destinations.map(sinkFor);
  if (sinks.length === 0) return [];
  const staged: StagedSink[] = [];
  try {
    for (const sink of sinks)
      staged.push({ sink, staging: await explained(sink, sink.stage(table, options)) });
    let rows = 0;
    for await (const batch of slices(table.batches)) {
      options.signal?.throwIfAborted();
      await onEach(staged, (staging) => staging.write(batch));
      rows += batch.length;
    }
    options.signal?.throwIfAborted();
    if (rows === 0) {
      const names = sinks.map(({ name }) => name).join(' or ');
      throw new InputError('EMPTY_RESULT', `The result has no rows, so nothing was written to ${names}.`);
    }
    await onEach(staged, (staging) => staging.finish());
    options.signal?.throwIfAborted();
    await swapAll(staged);
    return sinks.map(({ name }) => ({ destination: name, rows }));
  } finally {
    // A failed clean-up must not hide the outcome, and the next run removes what this one leaves.
    await Promise.allSettled(staged.map(({ staging }) => staging.close()));
  }
}
