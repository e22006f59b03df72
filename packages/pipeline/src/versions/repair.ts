import { HalfstepError, messageOf } from '@halfstep/errors';
import { parseJobKey, type JobText } from '../job/job-file.ts';
import type { Job } from '../job/job-schema.ts';
import { destinationsOf, USERS_LISTS } from '../job/outputs.ts';
import { describeRelease } from '../records/release-state.ts';
import { report, warn, type Run } from '../stages/run.ts';
import type { Intent } from './journal.ts';
import { keptJob, recoverJob } from './kept-job.ts';
import { republish, type Following } from './republish.ts';
import { addressOf, settle } from './settle.ts';
import { findingsFrom, stateOf, type Standing } from './standing.ts';
import type { VersionStore } from './version-store.ts';

type Repair = Following & Pick<Intent, 'action'>;

/**
 * Finishes what an earlier run, promotion or rollback left unfinished, so that this run is judged against the rows
 * that readers see. A failure is only a warning, as the run's own release can still put all right.
 */
export async function repairFirst(
  run: Run,
  job: Job,
  store: VersionStore,
  text: JobText | undefined,
): Promise<void> {
  const settled = await settle(store, { addresses: destinationsOf(job.publish), fallbackJob: text });
  // A run that is taken up again finishes its own release in its turn.
  if (settled?.intent.run === run.record().id) return report(run, findingsFrom(store, settled));
  if (settled ? settled.phase === 'void' : !store.journal.isOpen) return;

  const cut = settled?.intent;
  const target = store.readable(cut?.version ?? store.liveId);
  const tell = (standing: Standing): void => report(run, { release: stateOf(store, standing) });
  const what = cut ? `The unfinished ${cut.action} of version ${cut.version}` : 'A release of unknown state';
  const finished = (): void =>
    warn(run, `${what} was finished first. ${describeRelease(run.record().release ?? { destinations: [] })}`);
  if (settled) tell(settled);
  if (settled?.phase === 'finished') return finished();
  try {
    if (!target) return warn(run, `${what} cannot be finished, as its version cannot be read.`);
    await republish(store, target, {
      ...(cut ? await repairOf(store, cut, job, text) : republishingBy(job, text)),
      ...{ session: run.session, signal: run.signal, sources: run.extensions.sources },
      onWarning: (message) => warn(run, message),
      onStanding: tell,
    });
    finished();
  } catch (error) {
    run.signal?.throwIfAborted();
    warn(run, `${what} could not be finished first. ${messageOf(error)}`);
  }
}

/** The release goes to its own destinations, which need not be this run's. */
async function repairOf(
  store: VersionStore,
  cut: Intent,
  job: Job,
  text: JobText | undefined,
): Promise<Repair> {
  const { action, jobRanAt, swaps } = cut;
  const known = {
    action,
    job: cut.job,
    jobRanAt,
    listsFrom: jobRanAt === undefined ? 'keptJob' : 'version',
  } as const;
  if (!cut.job) return { ...known, settings: undefined };
  const sources = { addresses: destinationsOf(job.publish), fallbackJob: text };
  const outputs = await Promise.all(
    swaps.map(async (swap) => ({
      address: await addressOf(store, cut, swap, sources),
      content: swap.content ?? USERS_LISTS,
    })),
  );
  const own = await recoverJob(store.name, cut.job, text)
    .then((kept) => parseJobKey(kept, 'publish'))
    .catch(() => undefined);
  // The lists of a job that was given with --job are that job's alone.
  const settings = own ?? (jobRanAt === undefined ? undefined : job.publish);
  if (!settings) throw new HalfstepError('JOB_NOT_KEPT', 'The publish section of its job cannot be read.');
  return { ...known, settings, outputs };
}

/** With a damaged journal, all that can be done is to publish the live version again. */
function republishingBy({ publish }: Job, text: JobText | undefined): Repair {
  const job = publish && keptJob(text);
  return {
    action: 'promotion',
    job,
    jobRanAt: new Date().toISOString(),
    settings: publish,
    listsFrom: 'version',
  };
}
