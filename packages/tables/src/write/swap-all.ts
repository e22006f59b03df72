import { setTimeout as delay } from 'node:timers/promises';
import { HalfstepError } from '@halfstep/errors';
import { PublishFailure, sentenceOf } from './publish-failure.ts';
import { onEach, SwapInDoubt, type StagedSink, type Staging } from './sink.ts';
import type { IntendedSwap, SwapJournal, SwapOutcome } from './swap-journal.ts';

export interface SwapOptions {
  readonly signal?: AbortSignal;
  readonly onWarning?: (message: string) => void;
  readonly journal?: SwapJournal;
}

/** A destination whose new set is whole. */
export interface ReadySink extends StagedSink, Pick<IntendedSwap, 'rows' | 'mark'> {}

interface Attempt {
  readonly outcome: SwapOutcome;
  readonly error?: unknown;
}

const READ_BACK_DELAYS_MS = [200, 1000];

async function readBack(staging: Staging, signal: AbortSignal | undefined): Promise<string | undefined> {
  for (const pause of READ_BACK_DELAYS_MS) {
    try {
      return await staging.readBack();
    } catch (error) {
      if (signal?.aborted) throw error;
      await delay(pause);
    }
  }
  return staging.readBack();
}

async function settleDoubt(
  staging: Staging,
  { destination, mark, markBefore }: IntendedSwap,
  doubt: SwapInDoubt,
  signal: AbortSignal | undefined,
): Promise<Attempt> {
  const failed = (outcome: SwapOutcome, finding: string): Attempt => ({
    outcome,
    error: new HalfstepError('SWAP_FAILED', `The swap of ${destination} ${doubt.message}, and ${finding}`),
  });
  try {
    const live = await readBack(staging, signal);
    if (live === mark) return { outcome: 'swapped' };
    if (live === markBefore)
      return failed('unchanged', 'a new connection found that it keeps its old rows. Run this again.');
    return failed('unknown', 'something else has changed it since.');
  } catch (error) {
    return failed('unknown', `the server could not be asked whether it happened. ${sentenceOf(error)}`);
  }
}

/** Swaps each destination in turn, up to the first that fails. Call it with all of them locked. */
export async function swapAll(
  staged: readonly ReadySink[],
  { signal, onWarning, journal }: SwapOptions,
): Promise<void> {
  const marksBefore = await onEach(staged, (staging) => staging.liveMark());
  const swaps = staged.map(({ sink, rows, mark }, index) => ({
    destination: sink.name,
    rows,
    mark,
    markBefore: marksBefore[index],
  }));
  signal?.throwIfAborted();
  await journal?.intend(swaps);
  signal?.throwIfAborted();

  const outcomes = staged.map((): SwapOutcome => 'unchanged');
  const order = [...staged.keys()].sort((a, b) => staged[a].sink.swapOrder - staged[b].sink.swapOrder);
  try {
    for (const index of order) {
      const { sink, staging } = staged[index];
      // After the first swap, stopping would leave readers a mix, so an abort no longer does.
      const { outcome, error } = await staging.swap(index === order[0] ? signal : undefined).then(
        (): Attempt => ({ outcome: 'swapped' }),
        (thrown: unknown): Attempt | Promise<Attempt> =>
          thrown instanceof SwapInDoubt
            ? settleDoubt(staging, swaps[index], thrown, signal)
            : { outcome: 'unchanged', error: sink.explain(thrown) },
      );
      outcomes[index] = outcome;
      try {
        await journal?.note(sink.name, outcome);
      } catch (thrown) {
        onWarning?.(`The outcome of the swap of ${sink.name} was not recorded. ${sentenceOf(thrown)}`);
      }
      if (outcome !== 'swapped') throw error;
    }
    await journal?.commit();
  } catch (error) {
    if (outcomes.every((outcome) => outcome === 'unchanged')) throw error;
    throw new PublishFailure(
      error,
      swaps.map(({ destination }, index) => ({ destination, outcome: outcomes[index] })),
    );
  }
}
