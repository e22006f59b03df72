import { readJobText } from '@halfstep/pipeline';
import type { ScheduleView } from '@halfstep/service';
import { examples, type AddCommand } from '../context.ts';
import { collect } from '../flags.ts';
import type { Report } from '../output.ts';
import { reportSubmitted, withDriver, withService } from '../service.ts';
import { drawTable } from '../text/table.ts';

const COLUMNS = ['name', 'cron', 'tz', 'state', 'nextRunAt', 'lastRun', 'lastState'] as const;
const NAME = ['<name>', "the job's name"] as const;

export const addSchedule: AddCommand = (program, context) => {
  const schedule = program
    .command('schedule')
    .description("have the driver run a job by its file's cron pattern")
    .addHelpText(
      'after',
      examples(
        'schedule add job.yaml --master redis://redis:6379',
        'schedule list',
        'schedule run stars --wait',
      ),
    );

  schedule
    .command('add')
    .description("add or replace a job's schedule; the driver keeps a copy of the file as it is now")
    .argument('<job>', 'a job file with a name and a schedule')
    .option('--conf <key=value>', "a setting in place of the file's; repeat for each", collect)
    .action(async (file: string, { conf }: { conf?: string[] }) => {
      const own = await readJobText(file, conf);
      const added = await withDriver(context, (client) => client.call('addSchedule', { text: '' }, own));
      await context.output.report(scheduleReport(added, [added]));
      if (added.paused)
        context.warn(`${added.name} is still paused. To start it: halfstep schedule resume ${added.name}`);
    });

  schedule
    .command('list')
    .description('list the schedules, with their last and next runs')
    .action(async () => {
      const { schedules, unreadable = [] } = await withService(context, (client) =>
        client.call('listSchedules', {}),
      );
      await context.output.report(scheduleReport(schedules, schedules));
      for (const { message } of unreadable) context.warn(message);
    });

  schedule
    .command('run')
    .description('queue a run now, and print its id')
    .argument(...NAME)
    .option('--wait', 'follow the run, and exit with its result')
    .action((name: string, { wait }: { wait?: boolean }) =>
      withDriver(context, async (client) =>
        reportSubmitted(context, client, await client.call('runSchedule', { name }), wait),
      ),
    );

  const changes = {
    pause: 'start no more runs; one that is under way goes on',
    resume: 'end a pause, without making up for the runs that it left out',
    remove: 'remove a schedule; its runs and model versions stay',
  };
  for (const verb of ['pause', 'resume', 'remove'] as const) {
    schedule
      .command(verb)
      .description(changes[verb])
      .argument(...NAME)
      .action(async (name: string) => {
        const changed = await withService(context, (client) => client.call(`${verb}Schedule`, { name }));
        await context.output.report(
          scheduleReport(changed, [changed], verb === 'remove' ? 'removed' : undefined),
        );
      });
  }
};

function scheduleReport(json: unknown, schedules: readonly ScheduleView[], state?: string): Report {
  const rows = schedules.map(({ paused, lastRun, ...schedule }) => ({
    ...schedule,
    state: state ?? (paused ? 'paused' : 'active'),
    lastRun: lastRun?.id,
    lastState: lastRun?.state,
  }));
  const names = ['name', 'cron', 'tz', 'state', 'next run', 'last run', ''];
  const text = (): string =>
    rows.length === 0
      ? 'No schedules'
      : drawTable(
          names,
          rows.map((row) => COLUMNS.map((column) => row[column])),
        );
  return { json, columns: COLUMNS, rows, text };
}
