import { kernelWarning } from '@halfstep/kernel';
import { serveAsWorker } from '@halfstep/sdk/cluster';
import { resolveMaster, threadEntry } from '@halfstep/sdk/master';
import { examples, type AddCommand } from '../context.ts';
import { wholeNumber } from '../flags.ts';

export const addWorker: AddCommand = (program, context) => {
  program
    .command('worker')
    .description("compute a cluster's tasks until SIGTERM, and log them as JSON lines")
    .option('--cores <number>', 'compute threads (default: every core)', wholeNumber('--cores'))
    .option('--memory <size>', "cap for the whole process, such as 4g (default: 3/4 of the machine's)")
    .addHelpText('after', examples('worker --master redis://:password@redis:6379 --cores 8 --memory 16g'))
    .action(async ({ cores, memory }: { cores?: number; memory?: string }) => {
      const { master, quiet } = context.flags;
      const slowKernel = kernelWarning();
      if (slowKernel) context.warn(slowKernel);
      const logLevel = quiet ? 'warn' : 'info';
      await serveAsWorker(
        { master: resolveMaster(master), cores, memory, threadEntry: threadEntry(), logLevel },
        context.signal,
      );
    });
};
