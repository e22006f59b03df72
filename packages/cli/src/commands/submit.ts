import { resolve } from 'node:path';
import {
  dryRun,
  formatBytes,
  formatCount,
  InputError,
  jobNameOfFile,
  parseJob,
  readJobText,
  runJob,
  type Estimate,
  type Finished,
} from '@halfstep/sdk/internal';
import { Option } from 'commander';
import { examples, type AddCommand } from '../context.ts';
import { collect } from '../flags.ts';
import type { Report } from '../output.ts';
import { runHere, runReport } from '../run-here.ts';
import { reportSubmitted, withDriver } from '../service.ts';
import { describeParams } from '../text/run-text.ts';
import { drawTable } from '../text/table.ts';

interface SubmitFlags {
  readonly out?: string;
  readonly overwrite?: boolean;
  readonly conf?: string[];
  readonly dryRun?: boolean;
  readonly deployMode: 'client' | 'cluster';
  readonly wait?: boolean;
}

export const addSubmit: AddCommand = (program, context) => {
  program
    .command('submit')
    .description('run a job file: load, clean, split, tune, fit, evaluate, refit and publish')
    .argument('<job>', 'a YAML or JSON job file')
    .option('--out <model>', 'a folder to save the model in')
    .option('--overwrite', 'replace a model that is already there')
    .option(
      '--conf <key=value>',
      "a setting in place of the file's; repeat for each; null removes a key",
      collect,
    )
    .option(
      '--dry-run',
      'check the job, its rows and its connections, and show the plan; fit and write nothing',
    )
    .addOption(
      new Option(
        '--deploy-mode <mode>',
        'client runs the job from this process; cluster hands it to the driver of --master, and prints its id',
      )
        .choices(['client', 'cluster'])
        .default('client'),
    )
    .option('--wait', 'with --deploy-mode cluster: follow the job, and exit with its result')
    .addHelpText(
      'after',
      examples(
        'submit job.yaml --out model',
        'submit job.yaml --conf als.rank=100 --conf tune=null',
        'submit job.yaml --dry-run',
        'submit job.yaml --master redis://redis:6379 --deploy-mode cluster --wait',
      ),
    )
    .action(async (file: string, flags: SubmitFlags) => {
      const text = await readJobText(file, flags.conf);
      if (flags.deployMode === 'cluster') {
        if (flags.dryRun)
          throw new InputError(
            'BAD_USAGE',
            '--dry-run runs in this process. Leave out --deploy-mode cluster.',
          );
        const { overwrite, wait } = flags;
        const out = flags.out === undefined ? undefined : flags.out && resolve(flags.out);
        return withDriver(context, async (client) =>
          reportSubmitted(
            context,
            client,
            await client.call('submitJob', { text: '' }, { ...text, out, overwrite }),
            wait,
          ),
        );
      }
      const job = await parseJob(text);
      const options = { text, out: flags.out, overwrite: flags.overwrite, fallbackName: jobNameOfFile(file) };
      if (flags.dryRun)
        return context.output.report(planReport(await runHere(context, dryRun, job, options)));
      const { record } = await runHere(context, runJob, job, options);
      await context.output.report(runReport(record));
    });
};

function planReport({ result, record }: Finished<Estimate>): Report {
  const { size, params, trials, fits, memoryBytes } = result;
  const { name, master, kernel, plan, settings, load, clean, split, warnings } = record;
  const memory = formatBytes(memoryBytes);
  return {
    json: { name, master, kernel, plan, ...result, settings, load, clean, split, warnings },
    rows: [{ name, plan: plan.join(' '), ...size, trials, fits, memory, memoryBytes }],
    text: () =>
      drawTable(
        [],
        [
          ['Job', `${name}, on ${master} with the ${kernel} kernel`],
          ['Plan', plan.join(' → ')],
          [
            'Data',
            `${formatCount(size.interactions)} rows, ${formatCount(size.users)} users, ${formatCount(size.items)} items`,
          ],
          ['Model', `${describeParams(params)}, ${params.maxIter} iterations`],
          ['Fits', `${fits}${trials > 0 ? `, for ${trials} trials and the model` : ''}`],
          ['Memory', `about ${memory}`],
        ],
      ),
  };
}
