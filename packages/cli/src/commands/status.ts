import { readClusterStatus, resolveMaster } from '@halfstep/sdk/internal';
import { examples, type AddCommand } from '../context.ts';
import { clusterRows, CLUSTER_COLUMNS, describeCluster } from '../text/cluster-text.ts';

export const addStatus: AddCommand = (program, context) => {
  program
    .command('status')
    .description("list a cluster's workers and jobs, and why anything waits")
    .addHelpText('after', examples('status --master redis://redis:6379'))
    .action(async () => {
      const status = await readClusterStatus(resolveMaster(context.flags.master));
      status.problems.forEach(context.warn);
      await context.output.report({
        json: status,
        columns: CLUSTER_COLUMNS,
        rows: clusterRows(status),
        text: () => describeCluster(status),
      });
    });
};
