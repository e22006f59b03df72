import { once } from 'node:events';
import { join } from 'node:path';
import { createInterface, type Key } from 'node:readline';
import { start, writer, type REPLServer } from 'node:repl';
import { PassThrough } from 'node:stream';
import { inspect } from 'node:util';
import { HalfstepError, InputError, redactPasswords } from '@halfstep/errors';
import { viewsOf } from '@halfstep/explore';
import * as halfstep from '@halfstep/sdk';
import { setDefaults } from '@halfstep/sdk/options';
import type { Context } from '../context.ts';
import { printable } from '../text/table.ts';
import { drawViews } from '../text/view-text.ts';
import { HISTORY_LINES, keepHistory, readHistory } from './history.ts';

const WELCOME = `halfstep ${halfstep.version}. The library is loaded: ALS, ALSModel, inspect, sql, submit, and all else in \`halfstep\`.
Try: const model = await new ALS({ rank: 20 }).fit('ratings.csv')
Ctrl-C stops the current work, and Ctrl-D leaves.`;

function describe(value: unknown): string {
  if (value instanceof HalfstepError) return `${value.name}: ${printable(value.message)}`;
  if ((value as { code?: unknown } | undefined)?.code === 'ERR_SCRIPT_EXECUTION_INTERRUPTED')
    return 'Stopped by Ctrl-C.';
  const views = viewsOf(value);
  return views ? drawViews(views) : redactPasswords(inspect(value, writer.options));
}

export async function runShell(context: Context): Promise<void> {
  const { master, home, memory } = context.flags;
  if (master !== undefined) process.env.HALFSTEP_MASTER = master;
  if (home !== undefined) process.env.HALFSTEP_HOME = home;
  if (memory !== undefined) process.env.HALFSTEP_MEMORY = memory;
  Object.assign(globalThis, halfstep, { halfstep });
  await (process.stdin.isTTY ? runInteractive(context) : runPiped(context));
  context.signal.throwIfAborted();
}

async function runInteractive(context: Context): Promise<void> {
  let work: AbortController | undefined;
  const renew = (): void => {
    work?.abort(new HalfstepError('INTERRUPTED', 'Stopped by Ctrl-C.'));
    work = new AbortController();
    setDefaults({ signal: AbortSignal.any([work.signal, context.signal]), onWarning: context.warn });
  };
  renew();
  context.note(WELCOME);
  // The REPL detaches SIGINT listeners while a line runs, which undoes its own handler, and Ctrl-C would then
  // end the process. So there must be none.
  process.removeAllListeners('SIGINT');
  const server = start({
    prompt: 'halfstep> ',
    writer: describe,
    useGlobal: true,
    ignoreUndefined: true,
    breakEvalOnSigint: true,
  });
  const historyFile = join(context.home.folder, 'shell-history');
  Object.assign(server, { history: readHistory(historyFile), historySize: HISTORY_LINES });
  keepHistory(server, historyFile, context.warn);
  // On Ctrl-C the REPL only stops waiting for the result, so the work itself must be aborted here.
  process.stdin.on('keypress', (_, key?: Key) => key?.ctrl && key.name === 'c' && renew());
  context.signal.addEventListener('abort', () => server.close());
  await once(server, 'exit');
}

/** Feeds the REPL one line for each prompt, or it would start the next line while one is still awaiting. */
async function runPiped(context: Context): Promise<void> {
  setDefaults({ signal: context.signal, onWarning: context.warn });
  const input = new PassThrough();
  const server: REPLServer = start({
    input,
    output: process.stdout,
    prompt: '',
    terminal: false,
    writer: describe,
    useGlobal: true,
    ignoreUndefined: true,
  });
  const evaluate = server.eval;
  let isUnfinished = false;
  let settle: (error?: unknown) => void = () => undefined;
  server.displayPrompt = () => settle();
  server.on('exit', () => settle());
  context.signal.addEventListener('abort', () => settle(context.signal.reason));
  Object.assign(server, {
    eval: ((code, scope, file, done) =>
      evaluate.call(server, code, scope, file, (error, result) => {
        isUnfinished = Boolean(error);
        done(error, result);
      })) satisfies REPLServer['eval'],
  });
  // What a line throws goes to the REPL's domain, which would print it and carry on.
  const { _domain: domain } = server as unknown as { _domain: NodeJS.EventEmitter };
  domain
    .removeAllListeners('error')
    .on('error', (error: unknown) => settle(error ?? new Error('A line threw nothing.')));
  for await (const line of createInterface({ input: process.stdin, signal: context.signal })) {
    if (line.trim() === '.exit') break;
    await new Promise<void>((resolve, reject) => {
      settle = (error) => (error === undefined ? resolve() : reject(error));
      input.write(`${line}\n`);
    });
  }
  if (isUnfinished) throw new InputError('USAGE', 'The input ends in the middle of a statement.');
}
