import { existsSync } from 'node:fs';
import { logFilter, type JobEvent, type RunRecord } from '@halfstep/pipeline';
import type { Context } from './context.ts';
import { describeEvent, describeStep } from './text/event-text.ts';
import { describeOutcome } from './text/run-text.ts';
import { statusLine } from './text/status-line.ts';

const CLEAR_LINE = '\r\x1b[2K';

/** Shows a run's events on stderr: with a bar on a terminal, and a line for each step anywhere else. */
export function progressReader(context: Context): (event: JobEvent, record: RunRecord) => void {
  const hasBar = process.stderr.isTTY && process.env.TERM !== 'dumb' && !context.flags.quiet;
  const isLogged = logFilter();
  let before: Pick<RunRecord, 'tuning'> = {};
  return (event, record) => {
    if (event.type === 'task') return;
    if (hasBar) process.stderr.write(CLEAR_LINE);
    if (event.type === 'warning' || event.type === 'waiting') context.warn(event.message);
    for (const line of describeEvent(event)) context.note(line);
    const step = hasBar || !isLogged(event) ? undefined : describeStep(event, before);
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
