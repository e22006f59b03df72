import { existsSync } from 'node:fs';
import { formatNumber } from '@halfstep/errors';
import { progressOf, type JobEvent, type RunRecord } from '@halfstep/pipeline';
import type { Context } from './context.ts';
import { describeEvent, describeStep } from './text/event-text.ts';
import { describeOutcome } from './text/run-text.ts';
import { formatSeconds } from './text/table.ts';

const BAR_CELLS = 24;
const CLEAR_LINE = '\r\x1b[2K';

/** Shows a run's events on stderr: with a bar on a terminal, and a line for each step anywhere else. */
export function progressReader(context: Context): (event: JobEvent, record: RunRecord) => void {
  const hasBar = process.stderr.isTTY && process.env.TERM !== 'dumb' && !context.flags.quiet;
  let before: Pick<RunRecord, 'tuning'> = {};
  return (event, record) => {
    if (event.type === 'task') return;
    if (hasBar) process.stderr.write(CLEAR_LINE);
    if (event.type === 'warning' || event.type === 'waiting') context.warn(event.message);
    for (const line of describeEvent(event)) context.note(line);
    const step = hasBar ? undefined : describeStep(event, before);
    if (step) context.note(step);
    if (event.type === 'end') logEnd(context, record);
    if (hasBar && record.state === 'running')
      process.stderr.write(statusLine(record, event.at).slice(0, (process.stderr.columns || 80) - 1));
    before = record;
  };
}

/** Logs the run's result and id, unless the report that follows will show the same on the terminal. */
function logEnd(context: Context, record: RunRecord): void {
  if (record.state === 'succeeded' && process.stdout.isTTY && context.output.format === 'table') return;
  describeOutcome(record).forEach(context.note);
  // A dry run keeps no record, so its id would lead nowhere.
  if (existsSync(context.home.run(record.id))) context.note(`Run ${record.id}: ${record.state}`);
}

function statusLine(record: RunRecord, now: number): string {
  const { stages, tuning, iterations } = record;
  const current = stages.at(-1);
  if (!current || current.seconds !== undefined) return '';
  const { done = 0, total = 0, secondsLeft } = progressOf(record, now) ?? {};
  if (secondsLeft === undefined) return `${current.stage}…`;
  const detail =
    current.stage === 'tune' && tuning
      ? `best ${tuning.metric} ${formatNumber(tuning.trials[0].score)}`
      : `loss ${formatNumber(iterations[done - 1].loss)}`;
  const filled = Math.min(Math.round((BAR_CELLS * done) / total), BAR_CELLS);
  const cells = '█'.repeat(filled) + '░'.repeat(BAR_CELLS - filled);
  return `${current.stage} ${cells} ${done}/${total}  ${formatSeconds(secondsLeft)} left  ${detail}`;
}
