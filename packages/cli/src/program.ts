import { redactPasswords } from '@halfstep/errors';
import { kernelWarning } from '@halfstep/kernel';
import { checkMaster } from '@halfstep/sdk/master';
import { activeKernel, version } from '@halfstep/sdk/version';
import { CommanderError, Option, type Command } from 'commander';
import { addDemo } from './commands/demo.ts';
import { addEvaluate } from './commands/evaluate.ts';
import { addExplain } from './commands/explain.ts';
import { addInspect } from './commands/inspect.ts';
import { addJobControl } from './commands/job-control.ts';
import { addModels } from './commands/models.ts';
import { addPredict } from './commands/predict.ts';
import { addRecommend } from './commands/recommend.ts';
import { addSchedule } from './commands/schedule.ts';
import { addSchema } from './commands/schema.ts';
import { addServe } from './commands/serve.ts';
import { addShell } from './commands/shell.ts';
import { addSimilar } from './commands/similar.ts';
import { addSparkExchange } from './commands/spark-exchange.ts';
import { addSql } from './commands/sql.ts';
import { addStatus } from './commands/status.ts';
import { addSubmit } from './commands/submit.ts';
import { addTrain } from './commands/train.ts';
import { addWorker } from './commands/worker.ts';
import { Context, examples, type AddCommand } from './context.ts';
import { LimitedCommand } from './limited-command.ts';
import { withUsageHint } from './usage-hint.ts';

/** In the order that help lists them. */
const COMMANDS: readonly AddCommand[] = [
  addDemo,
  addInspect,
  addTrain,
  addSubmit,
  addPredict,
  addRecommend,
  addSimilar,
  addExplain,
  addEvaluate,
  addSql,
  addShell,
  addSparkExchange,
  addWorker,
  addServe,
  addStatus,
  addJobControl,
  addSchedule,
  addModels,
  addSchema,
];

export function buildProgram(signal: AbortSignal): Command {
  const program = new LimitedCommand('halfstep')
    .description(
      "Trains ALS recommenders with Spark ML's semantics, on one machine or a Redis-backed cluster.",
    )
    .exitOverride()
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({ outputError: (text, write) => write(redactPasswords(text)) })
    .option(
      '--master <url>',
      'local[N], local[*], local-cluster[2,1] or redis://… (default: HALFSTEP_MASTER, or local[*])',
    )
    .option(
      '--home <folder>',
      'run records, checkpoints, model versions and scratch files (default: HALFSTEP_HOME, or .halfstep)',
    )
    .option(
      '--memory <size>',
      "cap for the whole process, such as 4g; the rest goes to disk (default: HALFSTEP_MEMORY, or 3/4 of the machine's)",
    )
    .addOption(
      new Option('--format <format>', 'by default a table on a terminal, and CSV in a pipe').choices([
        'table',
        'csv',
        'json',
      ]),
    )
    .option('--quiet', 'show no progress, only warnings and errors')
    .option('--verbose', 'show the stack trace of an error')
    .option('-V, --version', 'show the version and the active kernel')
    .on('option:version', () => {
      const warning = kernelWarning();
      process.stdout.write(`halfstep ${version} (kernel: ${activeKernel()})\n`);
      if (warning) process.stderr.write(`warning: ${warning}\n`);
      throw new CommanderError(0, 'commander.version', version);
    })
    .addHelpText(
      'after',
      examples(
        'demo',
        'train ratings.csv --out model',
        'recommend model --user 42',
        'submit job.yaml',
        'train --help',
      ),
    );
  const context = new Context(program, signal);
  // `submit` checks the master itself, so that a job with a name or a webhook can report that failure.
  program.hook('preAction', (_, command) =>
    command.name() === 'submit' ? undefined : checkMaster(context.flags.master),
  );
  for (const add of COMMANDS) add(program, context);
  for (const command of program.commands.flatMap((each) => [each, ...each.commands]))
    command.configureOutput({
      outputError: (text, write) => write(redactPasswords(withUsageHint(text, command))),
    });
  return program;
}
