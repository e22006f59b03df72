import { writeFileSync } from 'node:fs';
import { constants, setPriority } from 'node:os';
import { setTimeout as delay } from 'node:timers/promises';
import { HalfstepError } from '@halfstep/errors';
import {
  checkReach,
  failureOf,
  Home,
  promote,
  refreshCatalogue,
  runJob,
  settledRecord,
  SUSPENDED,
  VersionStore,
  type RunOptions,
  type RunRecord,
} from '@halfstep/pipeline';
import { withLimits } from '@halfstep/resources';
import { tryLock } from '@halfstep/storage';
import { parseWithin } from '../access/job-access.ts';
import type { Order, Orders, Outcome } from './job-process.ts';
import { abandon, findRecord } from './records.ts';
import { Submissions } from './submissions.ts';

const MAX_ATTEMPTS = 5;
const LEAVE_MS = 5000;
const LOCK_RETRY_MS = 100;
const HIGHEST_OOM_SCORE = 1000;

export type WithExecutor = <T>(
  master: string,
  work: (opened: Pick<RunOptions, 'executor' | 'master'>) => Promise<T>,
) => Promise<T>;

/** The main function of a job process: it carries out one order, and never outlives its parent. */
export function serveOrder(withExecutor: WithExecutor): void {
  offerToOomKiller();
  const orphaned = new AbortController();
  let work: Promise<unknown> = Promise.resolve();
  // Signals sent to the whole process group are ignored here, since the parent decides what to do.
  for (const name of ['SIGINT', 'SIGTERM']) process.on(name, () => undefined);
  process.stderr.on('error', () => undefined);
  process.once('disconnect', () => {
    orphaned.abort(new HalfstepError(SUSPENDED, 'The driver stopped.'));
    setTimeout(() => process.kill(process.pid, 'SIGKILL'), LEAVE_MS);
    void work.then(() => process.exit());
  });
  process.once('message', (order: Order) => {
    work = withLimits(order.limits, () => carryOut(order, withExecutor, orphaned.signal))
      .then(
        (result): Outcome => ({ result }),
        (error: unknown): Outcome => ({ failure: failureOf(error) }),
      )
      .then((outcome) => process.connected && process.send?.(outcome));
  });
}

/** When memory runs out, Linux should end a job, which is taken up again, and spare the driver that does that. */
function offerToOomKiller(): void {
  try {
    writeFileSync('/proc/self/oom_score_adj', String(HIGHEST_OOM_SCORE));
  } catch {
    // Other systems have no such file.
  }
}

function yieldToRequests(): void {
  try {
    setPriority(constants.priority.PRIORITY_BELOW_NORMAL);
  } catch {
    // Its priority is lower already.
  }
}

async function carryOut(order: Order, withExecutor: WithExecutor, signal: AbortSignal): Promise<unknown> {
  const home = new Home(order.limits.home);
  if (order.kind === 'run') return runSubmission(home, order.given, withExecutor, signal);
  if (order.kind === 'check') {
    const job = await parseWithin(order.given.text, order.given.access, home);
    await checkReach(job, order.given.text, signal);
    return { name: job.name, schedule: job.schedule };
  }
  if (order.kind === 'refresh') {
    const { name, live, fallbackJob } = order.given;
    yieldToRequests();
    return refreshCatalogue(new VersionStore(home, name), live, { fallbackJob, signal });
  }
  const { name, ...options } = order.given;
  // Promotion runs on this machine's cores, so that a rollback never waits for a worker.
  return withExecutor('local[*]', async ({ executor }) =>
    promote(new VersionStore(home, name), {
      ...options,
      session: await executor.open({ name, signal }),
      signal,
    }),
  );
}

async function runSubmission(
  home: Home,
  { id, master, access }: Orders['run']['given'],
  withExecutor: WithExecutor,
  signal: AbortSignal,
): Promise<RunRecord | null> {
  const submissions = new Submissions(home);
  // A dead driver's process may still be running this job, so wait for its lock, and hold that until exit.
  while (!(await tryLock(submissions.lockOf(id)))) await delay(LOCK_RETRY_MS, undefined, { signal });
  const [submission, found] = [submissions.find(id), await findRecord(home, id).catch(() => undefined)];
  if (!submission || (found && found.state !== 'running')) return null;
  const { name, isConfined, attempts } = submission;
  const { out, overwrite, ...text } = submission.text;
  const interrupted = found && (await settledRecord(home, found, { fallbackJob: text }));
  // Nothing may give another outcome to a run that had reached one, or had gone live.
  if (interrupted?.outcome || interrupted?.version?.isLive)
    return abandon(home, { master, access }, submission, undefined);
  let ended: RunRecord | undefined;
  const onEvent: RunOptions['onEvent'] = (_, record) => {
    if (record.state !== 'running') ended = record;
  };
  try {
    const job = await parseWithin(text, isConfined ? access : undefined, home);
    if (attempts > MAX_ATTEMPTS)
      throw new HalfstepError(
        'DIED',
        `The job's process or its driver died ${MAX_ATTEMPTS} times, so it is not tried again. Check the machine's memory and the driver's log.`,
      );
    // An interrupted attempt may have saved the model already.
    const destination = {
      out,
      overwrite:
        overwrite ||
        interrupted?.model !== undefined ||
        interrupted?.stages.some(({ stage }) => stage === 'save'),
    };
    const options = {
      home,
      id,
      signal,
      onEvent,
      text,
      interrupted,
      ...destination,
      fallbackName: name,
      waitsItsTurn: true,
    };
    await withExecutor(master, (opened) => runJob(job, { ...opened, ...options }));
  } catch (error) {
    if (!signal.aborted) ended ??= await abandon(home, { master, access }, submission, error);
  }
  return ended ?? null;
}
