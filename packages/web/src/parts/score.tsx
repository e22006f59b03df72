import type { Difference, Interval } from '@halfstep/service/api';
import { formatDifference } from '@halfstep/errors/score-text';
import type { VNode } from 'preact';
import { formatScore } from '../format.ts';

interface ScoreProps {
  readonly value: number | null | undefined;
  readonly interval?: Interval;
  /** Scores that are read side by side take their digits from one interval, to keep their order. */
  readonly like?: Interval;
}

/** A score, with its interval under it. */
export function Score({ value, interval, like = interval }: ScoreProps): VNode {
  return (
    <span class="score">
      {formatScore(value, like)}{' '}
      {interval && (
        <small class="muted">
          {formatScore(interval.low, like)} to {formatScore(interval.high, like)}
        </small>
      )}
    </span>
  );
}

export function Verdict({ difference }: { difference?: Difference }): VNode {
  const verdict = difference?.verdict ?? 'unclear';
  return <span class={verdict === 'unclear' ? 'muted' : verdict}>{formatDifference(difference)}</span>;
}
