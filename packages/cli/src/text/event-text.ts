import { counted, formatCount, formatNumber } from '@halfstep/errors';
import { stepOf, type JobEvent, type RunRecord } from '@halfstep/pipeline';
import { describeLoad } from './load-text.ts';
import { describeParams } from './run-text.ts';
import { describeStepProgress } from './step-text.ts';
import { formatSeconds } from './table.ts';

const MERGED = { sum: 'summed', latest: 'the latest kept', keep: 'all kept' };

/** The lines of an event that stay on the screen, with or without a progress bar. */
export function describeEvent(event: JobEvent): string[] {
  switch (event.type) {
    case 'found':
      return describeFindings(event);
    case 'resume':
      return [`Resuming from the checkpoint of iteration ${event.iteration}`];
    case 'retry':
      return [`Retrying block ${event.block} of ${event.stage}: ${event.reason}`];
    default:
      return [];
  }
}

/** A step of a long stage, for a log that has no progress bar. */
export function describeStep(event: JobEvent, { tuning }: Pick<RunRecord, 'tuning'>): string | undefined {
  if (event.type === 'iteration')
    return `Iteration ${event.iteration}/${event.maxIter}: loss ${formatNumber(event.loss)}, ${formatSeconds(event.seconds)}`;
  if (event.type === 'progress') {
    const step = stepOf(event);
    return step && describeStepProgress(step).replace(/^./, (letter) => letter.toUpperCase());
  }
  if (event.type === 'checkpoint') return `Checkpoint of iteration ${event.iteration} written`;
  if (event.type !== 'found' || !event.tuning) return undefined;
  const { trials, plannedTrials, metric } = event.tuning;
  const latest = trials.find(({ number }) => number === trials.length);
  if (!latest || trials.length === tuning?.trials.length) return undefined;
  return `Trial ${latest.number}/${plannedTrials}: ${metric} ${formatNumber(latest.score)} with ${JSON.stringify(latest.params)}`;
}

function describeFindings({
  load,
  tables,
  clean,
  split,
  tuning,
  params,
  counts,
  warmStart,
  gates,
  ranker,
}: JobEvent & { type: 'found' }): string[] {
  const lines = load ? describeLoad(load) : [];
  for (const [side, { source, matched }] of Object.entries(tables ?? {})) {
    if (matched)
      lines.push(
        `${source} names ${formatCount(matched.named)} of ${counted(matched.ids, side.slice(0, -1))}`,
      );
  }
  if (clean) {
    const drops = clean.steps.map(({ step, droppedRows }) => `${counted(droppedRows, 'row')} by ${step}`);
    lines.push(
      `Cleaning dropped ${drops.join(', ') || 'no rows'}${clean.asOf ? `; as of ${clean.asOf}` : ''}`,
    );
  }
  if (split) {
    const how = split.folds
      ? ` in the first of ${split.folds} folds`
      : split.cutoff
        ? ` from ${split.cutoff} on`
        : '';
    lines.push(
      `Split into ${counted(split.trainRows, 'training row')} and ${counted(split.testRows, 'test row')}${how}`,
    );
  }
  if (tuning?.resumedTrials && tuning.resumedTrials === tuning.trials.length)
    lines.push(`Resuming the search after ${counted(tuning.resumedTrials, 'finished trial')}`);
  const passed = gates?.every((gate) => gate.passed)
    ? gates.filter(({ skipped }) => !skipped).map(({ gate }) => gate)
    : [];
  // The row gates were told of before the fit, so a later event that adds only skipped gates has no news.
  const isNews =
    !gates?.some(({ skipped }) => skipped) || passed.some((gate) => !/^(minRows|maxRowDrop)$/.test(gate));
  if (passed.length > 0 && isNews) lines.push(`Gates passed: ${passed.join(', ')}`);
  if (warmStart) lines.push(`Starting from the factors of ${warmStart}`);
  if (params && counts) {
    const { interactions, users, items, repeatedRows } = counts;
    if (repeatedRows > 0)
      lines.push(`${counted(repeatedRows, 'row')} repeated an earlier pair: ${MERGED[params.duplicates]}`);
    const size = `${counted(interactions, 'interaction')} of ${counted(users, 'user')} and ${counted(items, 'item')}`;
    lines.push(`Fitting ${describeParams(params)}, to ${size}`);
  }
  for (const [side, roles] of Object.entries(ranker?.columns ?? {})) {
    const used = Object.entries(roles ?? {}).filter(([, names]) => names.length > 0);
    if (used.length > 0)
      lines.push(
        `The ranker reads ${side}: ${used.map(([role, names]) => `${role} ${names.join(', ')}`).join('; ')}`,
      );
  }
  return lines;
}
