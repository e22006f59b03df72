import { setTimeout as delay } from 'node:timers/promises';
import { HalfstepError } from '@halfstep/errors';
import type { LogLine } from '@halfstep/service';
import { examples, type AddCommand } from '../context.ts';
import { followJob, loadService, withService } from '../service.ts';
import { jobReport } from '../text/job-text.ts';
import { printable } from '../text/table.ts';

const KILL_SECONDS = 30;
const POLL_MS = 100;

export const addJobControl: AddCommand = (program, context) => {
  program
    .command('logs')
    .description("show a job's log; as JSON lines with --format json")
    .argument('<id>', "the job's id")
    .option('-f, --follow', 'go on until the job ends')
    .addHelpText('after', examples('logs 20240331-030000-1a2b3c -f'))
    .action(async (id: string, { follow = false }: { follow?: boolean }) => {
      const { output } = context;
      const textOf = (line: LogLine): string =>
        `${output.format === 'json' ? JSON.stringify(line) : `${line.at} ${line.level.padEnd(5)} ${printable(line.message)}`}\n`;
      const write = (lines: readonly LogLine[]): Promise<void> => output.write(lines.map(textOf).join(''));
      await withService(context, (client) => followJob(context, client, id, write, follow), id);
    });

  program
    .command('kill')
    .description('stop a queued or running job; one whose version has gone live ends as it would have')
    .argument('<id>', "the job's id")
    .addHelpText('after', examples('kill 20240331-030000-1a2b3c'))
    .action(async (id: string) => {
      const { hasEnded } = await loadService(context);
      const ended = await withService(
        context,
        async (client) => {
          let job = await client.call('killJob', { id });
          for (
            const deadline = Date.now() + KILL_SECONDS * 1000;
            !hasEnded(job);
            job = await client.call('getJob', { id })
          ) {
            if (Date.now() > deadline)
              throw new HalfstepError(
                'STILL_RUNNING',
                `${id} has not stopped in ${KILL_SECONDS} s. The request stands, and its driver acts on it when it is back.`,
              );
            await delay(POLL_MS, undefined, { signal: context.signal });
          }
          return job;
        },
        id,
      );
      const note = ended.error?.message ?? 'Its work was done before the kill could stop it.';
      await context.output.report(jobReport(ended, () => `${id}: ${ended.state}\n${printable(note)}`));
    });
};
