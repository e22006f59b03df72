import { kernelWarning } from '@halfstep/kernel';
import { serveAsWorker } from '@halfstep/sdk/cluster';
import { resolveMemory } from '@halfstep/sdk/limits';
import { resolveMaster, threadEntry } from '@halfstep/sdk/master';
import { Option } from 'commander';
import { examples, type AddCommand } from '../context.ts';
import { wholeNumber } from '../flags.ts';

export const addWorker: AddCommand = (program, context) => {
  program
    .command('worker')
    .description("compute a cluster's tasks until SIGTERM, and log them as JSON lines")
    .option(
      '--cores <number>',
      "compute threads (default: every core, or the container's CPU quota)",
      wholeNumber('--cores'),
    )
    // A release lists this flag under `worker`, so it stays declared. The global flag takes its value.
    .addOption(new Option('--memory <size>').hideHelp())
    .addHelpText('after', examples('worker --master redis://:password@redis:6379 --cores 8 --memory 16g'))
    .action(async ({ cores }: { cores?: number }) => {
      const { master, quiet } = context.flags;
      const memory = resolveMemory(context.flags.memory, '--memory');
      const slowKernel = kernelWarning();
      if (slowKernel) context.warn(slowKernel);
      const logLevel = quiet ? 'warn' : 'info';
      await serveAsWorker(
        { master: resolveMaster(master), cores, memory, threadEntry: threadEntry(), logLevel },
        context.signal,
      );
    });
};
