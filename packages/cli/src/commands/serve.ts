import { InputError } from '@halfstep/errors';
import { kernelWarning } from '@halfstep/kernel';
import { checkRedisMaster } from '@halfstep/sdk/cluster';
import { resolveMaster } from '@halfstep/sdk/master';
import type { ServeOptions } from '@halfstep/service';
import type { Command } from 'commander';
import { examples, type AddCommand, type Context } from '../context.ts';
import { collect, wholeNumber } from '../flags.ts';
import { loadService } from '../service.ts';

const MAX_PORT = 65_535;

interface ListenFlags {
  readonly host: string;
  readonly port: number;
}

interface DriverFlags extends ListenFlags {
  readonly concurrency: number;
  readonly allowFolder?: string[];
  readonly allowEnv?: string[];
}

export const addServe: AddCommand = (program, context) => {
  listening(program.command('driver'), 8080)
    .description(
      'run submitted and scheduled jobs on the workers, and serve the HTTP API and the status page',
    )
    .option(
      '--concurrency <number>',
      'jobs that run at once; each, and the driver itself, gets an equal share of --memory',
      wholeNumber('--concurrency'),
      2,
    )
    .option(
      '--allow-folder <folder>',
      'a folder that jobs sent over HTTP may read and write; repeat for each',
      collect,
    )
    .option(
      '--allow-env <name>',
      'an environment variable that jobs sent over HTTP may read; repeat for each',
      collect,
    )
    .addHelpText(
      'after',
      examples(
        'driver --master redis://redis:6379',
        'driver --master redis://redis:6379 --allow-folder /data --allow-env DB_PASSWORD',
      ),
    )
    .action(async (flags: DriverFlags) => {
      const master = resolveMaster(context.flags.master);
      checkRedisMaster(master);
      const slowKernel = kernelWarning();
      if (slowKernel) context.warn(slowKernel);
      const { concurrency, allowFolder: allowFolders = [], allowEnv: allowVariables = [] } = flags;
      const { serveAsDriver, host } = await loadService(context);
      await serveAsDriver(
        host,
        { ...serveOptions(context, flags), master, concurrency, allowFolders, allowVariables },
        context.signal,
      );
    });

  listening(program.command('ui'), 4040)
    .description('serve the status page and the HTTP API for the runs and models under --home, with no Redis')
    .addHelpText('after', examples('ui', 'ui --port 0'))
    .action(async (flags: ListenFlags) => {
      const { serveAsUi, host } = await loadService(context);
      await serveAsUi(host, serveOptions(context, flags), context.signal);
    });
};

function listening(command: Command, port: number): Command {
  return command
    .option(
      '--host <address>',
      'the address to listen on; any but loopback needs HALFSTEP_TOKEN',
      '127.0.0.1',
    )
    .option('--port <number>', 'the port to listen on; 0 takes a free one', parsePort, port);
}

function parsePort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= MAX_PORT) return Number(text);
  throw new InputError(
    'BAD_SETTING',
    `--port is ${JSON.stringify(text)}, but must be a whole number from 0 to ${MAX_PORT}.`,
  );
}

function serveOptions(context: Context, { host, port }: ListenFlags): ServeOptions {
  return {
    bindTo: host,
    port,
    token: process.env.HALFSTEP_TOKEN || undefined,
    logLevel: context.flags.quiet ? 'warn' : 'info',
    onListening: (url) => void process.stdout.write(`Listening on ${url}\n`),
  };
}
