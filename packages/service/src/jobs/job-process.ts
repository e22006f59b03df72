import { fork } from 'node:child_process';
import { HalfstepError, InputError, redactPasswords } from '@halfstep/errors';
import type {
  Job,
  JobText,
  Live,
  PromoteOptions,
  Promotion,
  RunFailure,
  RunRecord,
} from '@halfstep/pipeline';
import type { Limits } from '@halfstep/resources';
import type { Access } from '../access/job-access.ts';
import type { Host } from '../host.ts';
import { limitsOf } from '../limits.ts';
import type { OwnJob } from './submissions.ts';

const STOP_GRACE_MS = 5000;
const STDERR_KEPT = 1000;

/** The kinds of work that run in a child process, where they cannot slow the API or crash the driver. */
export interface Orders {
  check: { given: { text: OwnJob; access?: Access }; result: Pick<Job, 'name' | 'schedule'> };
  /** The result is the record, if the run has ended. */
  run: { given: { id: string; master: string; access: Access }; result: RunRecord | null };
  promote: {
    given: { name: string } & Omit<PromoteOptions, 'session' | 'signal'>;
    result: Promotion;
  };
  refresh: { given: { name: string; live: Live; fallbackJob?: JobText }; result: string[] };
}

export type Order = {
  [Kind in keyof Orders]: { kind: Kind; limits: Required<Limits>; given: Orders[Kind]['given'] };
}[keyof Orders];
export type Outcome<Result = unknown> = { readonly result: Result } | { readonly failure: RunFailure };

export function unwrap<Result>(outcome: Outcome<Result>): Result {
  if ('result' in outcome) return outcome.result;
  const { code, message, isInput } = outcome.failure;
  throw new (isInput ? InputError : HalfstepError)(code, message);
}

/** Runs an order in a child process and awaits its exit. `signal` stops it, by force if it lingers. */
export async function inJobProcess<Kind extends keyof Orders>(
  host: Host,
  kind: Kind,
  given: Orders[Kind]['given'],
  signal?: AbortSignal,
): Promise<Orders[Kind]['result']> {
  const child = fork(host.jobEntry, { stdio: ['ignore', 'ignore', 'pipe', 'ipc'], execArgv: [] });
  let outcome: Outcome<Orders[Kind]['result']> | undefined;
  let stderr = '';
  let timer: NodeJS.Timeout | undefined;
  const stop = (): void => {
    if (child.connected) child.disconnect();
    timer ??= setTimeout(() => child.kill('SIGKILL'), STOP_GRACE_MS);
  };
  child.stderr?.on('data', (text) => (stderr = `${stderr}${text}`.slice(0, STDERR_KEPT)));
  child.on('message', (message: NonNullable<typeof outcome>) => {
    outcome = message;
    stop();
  });
  // The order is sent over IPC, since every user of the machine can read a process's arguments.
  child.send({ kind, limits: limitsOf(host), given }, () => undefined);
  if (signal?.aborted) stop();
  signal?.addEventListener('abort', stop);
  const ending = await new Promise<string>((resolve) => {
    child
      .on('exit', (code, name) => resolve(name ?? `exit code ${code}`))
      .on('error', ({ message }) => resolve(message));
  });
  clearTimeout(timer);
  signal?.removeEventListener('abort', stop);
  if (outcome) return unwrap(outcome);
  signal?.throwIfAborted();
  throw new HalfstepError(
    'DIED',
    redactPasswords(`The job's process died (${ending}). Check the machine's memory. ${stderr}`.trim()),
  );
}
