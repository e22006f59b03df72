import { HalfstepError } from '@halfstep/errors';
import { isRedisMaster, readClusterStatus } from '@halfstep/sdk/cluster';
import { resolveMaster } from '@halfstep/sdk/master';
import type { Client, OutputOf } from '@halfstep/service';
import { examples, type AddCommand, type Context } from '../context.ts';
import { wholeNumber } from '../flags.ts';
import { loadService, withService } from '../service.ts';
import { describeCluster, STATUS_COLUMNS, statusRows } from '../text/cluster-text.ts';
import { describeJob, describeJobs, jobReport } from '../text/job-text.ts';
import { troublesOf } from '../text/model-text.ts';
import { paragraphs } from '../text/table.ts';

type Runs = OutputOf<'listJobs'> & OutputOf<'listModels'>;

/** The status is most needed when Redis is in trouble, so the driver's being out of reach is no failure. */
async function listRuns(context: Context, limit: number): Promise<Runs> {
  const list = async (client: Client): Promise<Runs> => ({
    ...(await client.call('listModels', {})),
    ...(await client.call('listJobs', { limit })),
  });
  try {
    return await withService(context, list);
  } catch (error) {
    if (!(error instanceof HalfstepError) || error.code !== 'REDIS_UNREACHABLE') throw error;
    const { homeClient, host } = await loadService(context);
    context.note(`No driver can be asked just now, so the runs are those of ${host.home.folder}.`);
    return list(homeClient(host));
  }
}

export const addStatus: AddCommand = (program, context) => {
  program
    .command('status')
    .description(
      "show one job; or list the latest runs, a cluster's shards and workers, and why anything waits",
    )
    .argument('[id]', "a job's id")
    .option('-n <count>', 'how many runs to list', wholeNumber('-n'), 10)
    .addHelpText(
      'after',
      examples('status', 'status --master redis://redis:6379', 'status 20240331-030000-1a2b3c'),
    )
    .action(async (id: string | undefined, { n }: { n: number }) => {
      const { output } = context;
      if (id !== undefined) {
        const job = await withService(context, (client) => client.call('getJob', { id }), id);
        return output.report(jobReport(job, () => describeJob(job)));
      }
      const master = resolveMaster(context.flags.master);
      const status = isRedisMaster(master) ? await readClusterStatus(master) : undefined;
      const { jobs: runs, total, models } = await listRuns(context, n);
      [...(status?.problems ?? []), ...models.flatMap(troublesOf)].forEach(context.warn);
      // A job driven from another home has no run record here, and "No runs yet" beside it would mislead.
      const listsRuns = total > 0 || !status?.jobs.length;
      return output.report({
        json: { ...status, runs },
        columns: STATUS_COLUMNS,
        rows: statusRows(status, runs),
        text: () => paragraphs(status && describeCluster(status), listsRuns && describeJobs(runs, total)),
      });
    });
};
