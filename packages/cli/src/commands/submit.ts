import { resolve } from 'node:path';
import { counted, formatBytes, InputError } from '@halfstep/errors';
import {
  abandonRun,
  dryRun,
  jobNameOfFile,
  newRunId,
  parseJob,
  parseJobKey,
  readJobText,
  runJob,
  unstartedRecord,
  type Estimate,
  type Finished,
  type JobText,
  type RunOptions,
  type RunRecord,
} from '@halfstep/pipeline';
import { resolveMaster } from '@halfstep/sdk/master';
import { Option } from 'commander';
import { examples, type AddCommand, type Context } from '../context.ts';
import { collect } from '../flags.ts';
import type { Report } from '../output.ts';
import { progressReader } from '../progress.ts';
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
    .option('--wait', 'follow the job, and exit with its result, as --deploy-mode client always does')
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
        if (context.flags.memory !== undefined)
          context.warn(
            "--memory caps only this command. The job runs under its share of the driver's --memory.",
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
      const options = { text, out: flags.out, overwrite: flags.overwrite, fallbackName: jobNameOfFile(file) };
      await context.output.report(
        flags.dryRun
          ? planReport(await runHere(context, dryRun, await parseJob(text), options))
          : runReport(await runOrRecordRefusal(context, options)),
      );
    });
};

/** A job with a name or a webhook may run unattended, so even a failure to start is recorded and reported. */
async function runOrRecordRefusal(
  context: Context,
  options: Partial<RunOptions> & { text: JobText; fallbackName: string },
): Promise<RunRecord> {
  const { text, fallbackName } = options;
  const show = progressReader(context);
  let started: RunRecord | undefined;
  try {
    const onEvent: RunOptions['onEvent'] = (event, record) => show(event, (started = record));
    return (await runHere(context, runJob, await parseJob(text), { ...options, onEvent })).record;
  } catch (error) {
    if (started) throw error;
    const [name, webhook] = await Promise.all(
      (['name', 'webhook'] as const).map((key) => parseJobKey(text, key).catch(() => undefined)),
    );
    if (name === undefined && webhook === undefined) throw error;
    const run = { id: newRunId(), name: name ?? fallbackName, master: resolveMaster(context.flags.master) };
    const { warnings } = await abandonRun(context.home, unstartedRecord(run), error, webhook);
    warnings.forEach(context.warn);
    throw error;
  }
}

function planReport({ result, record }: Finished<Estimate>): Report {
  const { size, params, trials, fits, ...needs } = result;
  const { memoryBytes, memoryCapBytes, leastMemoryBytes, diskBytes, modelBytes } = needs;
  const { name, master, kernel, plan, settings, load, clean, split, warnings } = record;
  const memory = formatBytes(memoryBytes);
  return {
    json: { name, master, kernel, plan, ...result, settings, load, clean, split, warnings },
    rows: [{ name, plan: plan.join(' '), ...size, trials, fits, memory, ...needs }],
    text: () =>
      drawTable(
        [],
        [
          ['Job', `${name}, on ${master} with the ${kernel} kernel`],
          ['Plan', plan.join(' → ')],
          [
            'Data',
            `${counted(size.interactions, 'row')}, ${counted(size.users, 'user')}, ${counted(size.items, 'item')}`,
          ],
          ['Model', `${describeParams(params)}, ${counted(params.maxIter, 'iteration')}`],
          ['Fits', `${fits}${trials > 0 ? `, for ${counted(trials, 'trial')} and the model` : ''}`],
          [
            'Memory',
            `about ${memory}; the cap is ${formatBytes(memoryCapBytes)}, and it needs at least ${formatBytes(leastMemoryBytes)}`,
          ],
          [
            'Disk',
            `${diskBytes > 0 ? `up to ${formatBytes(diskBytes)} of scratch files, and ` : ''}about ${formatBytes(modelBytes)} for the model`,
          ],
        ],
      ),
  };
}
