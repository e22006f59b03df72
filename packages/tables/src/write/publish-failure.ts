import { HalfstepError, InputError, messageOf } from '@halfstep/errors';
import type { SwapOutcome } from './swap-journal.ts';

export interface DestinationState {
  readonly destination: string;
  readonly outcome: SwapOutcome;
}

/** A failure after which some destination holds the new rows, or may. After any other, none has changed. */
export class PublishFailure extends HalfstepError {
  readonly destinations: readonly DestinationState[];

  constructor(cause: unknown, destinations: readonly DestinationState[]) {
    const isWhole = destinations.every(({ outcome }) => outcome === 'swapped');
    const code = isWhole && cause instanceof HalfstepError ? cause.code : 'PARTLY_PUBLISHED';
    const remedy = isWhole ? [] : ['Publish again to put the new rows everywhere.'];
    super(code, [sentenceOf(cause), ...describe(destinations), ...remedy].join(' '), { cause });
    this.destinations = destinations;
  }
}

export function sentenceOf(error: unknown): string {
  return messageOf(error).replace(/(?<![.?!])$/, '.');
}

function describe(destinations: readonly DestinationState[]): string[] {
  const say = (wanted: SwapOutcome, start: string): string[] => {
    const names = destinations.filter(({ outcome }) => outcome === wanted).map((each) => each.destination);
    return names.length === 0 ? [] : [`${start} ${names.join(' and ')}.`];
  };
  return [
    ...say('swapped', 'The new rows are already live in'),
    ...say('unchanged', 'The old rows are still live in'),
    ...say('unknown', 'It is not known which rows are live in'),
  ];
}

/** Adds that nothing changed, where a reader could doubt it. */
export function withNothingChanged(error: unknown, destinationCount: number): unknown {
  if (!(error instanceof HalfstepError)) return error;
  const isInput = error instanceof InputError;
  if (destinationCount === 1 && (isInput || error.message.includes('keeps its old rows'))) return error;
  // Some messages end in text to copy, which a full stop would spoil.
  const message = `${error.message}${/[.?]$/.test(error.message) ? ' ' : '\n'}No destination was changed.`;
  return new (isInput ? InputError : HalfstepError)(error.code, message, { cause: error.cause });
}
