import { formatNumber } from '@halfstep/errors';
import { progressOf, stepOf, type RunRecord } from '@halfstep/pipeline';
import { describeShare, describeStepProgress } from './step-text.ts';
import { formatSeconds } from './table.ts';

const BAR_CELLS = 24;

/** The progress bar. It follows the stage's trials or iterations once one is timed, and until then its step. */
export function statusLine(record: RunRecord, now: number): string {
  const { stages, tuning, iterations } = record;
  const current = stages.at(-1);
  if (!current || current.seconds !== undefined) return '';
  const { stage } = current;
  const step = stepOf(record.progress);
  const { done = 0, total = 0, secondsLeft } = progressOf(record, now) ?? {};
  if (secondsLeft === undefined) {
    if (!step) return `${stage}…`;
    return `${stage}${step.share === undefined ? '…' : ` ${drawBar(step.share)}`} ${describeStepProgress(step)}`;
  }
  const detail =
    stage === 'tune' && tuning
      ? `best ${tuning.metric} ${formatNumber(tuning.trials[0].score)}`
      : `loss ${formatNumber(iterations[done - 1].loss)}`;
  // The step comes before the detail, since a narrow terminal cuts the line's end off.
  const parts = [
    `${done}/${total}`,
    `${formatSeconds(secondsLeft)} left`,
    step && describeShare(step),
    detail,
  ];
  return `${stage} ${drawBar(done / total)} ${parts.filter(Boolean).join('  ')}`;
}

function drawBar(share: number): string {
  const filled = Math.min(Math.round(BAR_CELLS * share), BAR_CELLS);
  return '█'.repeat(filled) + '░'.repeat(BAR_CELLS - filled);
}
