import { constants } from 'node:os';
import { HalfstepError, InputError, messageOf, redactPasswords } from '@halfstep/errors';
import { CommanderError } from 'commander';
import { joinBooleanValues } from './flags.ts';
import { buildProgram } from './program.ts';

const interruption = new AbortController();
let interruptedBy: 'SIGINT' | 'SIGTERM' | undefined;

for (const name of ['SIGINT', 'SIGTERM'] as const) {
  process.on(name, () => {
    if (interruptedBy) process.exit(128 + constants.signals[name]);
    interruptedBy = name;
    // Only the work that is stopped knows what it has changed, so it adds that.
    interruption.abort(new HalfstepError('INTERRUPTED', `Stopped by ${name}.`));
  });
}

process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  // EPIPE is not a failure: it means that a reader such as `head` has read all that it wants.
  if (error.code !== 'EPIPE') process.stderr.write(`error: Cannot write the results: ${error.message}\n`);
  process.exit(error.code === 'EPIPE' ? 0 : 1);
});
process.stderr.on('error', () => undefined);

async function exitCodeOf(args: readonly string[]): Promise<number> {
  try {
    const program = buildProgram(interruption.signal);
    await program.parseAsync(joinBooleanValues(program, args), { from: 'user' });
    return Number(process.exitCode ?? 0);
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    const isVerbose = args.includes('--verbose');
    const hint = isVerbose || error instanceof HalfstepError ? '' : ' (--verbose shows where)';
    const trace = isVerbose && error instanceof Error ? `\n${error.stack}` : '';
    process.stderr.write(redactPasswords(`error: ${messageOf(error)}${hint}${trace}\n`));
    if (interruptedBy) return 128 + constants.signals[interruptedBy];
    return error instanceof InputError ? 2 : 1;
  }
}

const exitCode = await exitCodeOf(process.argv.slice(2));
await Promise.all(
  [process.stdout, process.stderr].map((stream) => new Promise((flushed) => stream.write('', flushed))),
);
process.exit(exitCode);
