import { formatBytes } from '@halfstep/errors';
import type { StepProgress } from '@halfstep/pipeline';
import { formatSeconds } from './table.ts';

/** Such as `sorting 42%`. It rounds down, so that an unfinished step never shows 100%. */
export function describeShare({ name, share, bytes = 0 }: StepProgress): string {
  const amount = share === undefined ? formatBytes(bytes) : `${Math.floor(100 * share)}%`;
  return `${name.replace(/^(users|items) \d+$/, 'solving $1')} ${amount}`;
}

/** Such as `sorting 42%, 12 s left in this step`. */
export function describeStepProgress(step: StepProgress): string {
  const { secondsLeft } = step;
  return `${describeShare(step)}${secondsLeft === undefined ? '' : `, ${formatSeconds(secondsLeft)} left in this step`}`;
}
