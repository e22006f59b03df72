import { parseJob, parseJobKey, type JobText } from '../job/job-file.ts';
import { checkJobSpares, readInputKeys } from '../job/job-inputs.ts';
import type { Job } from '../job/job-schema.ts';
import type { Intent } from './journal.ts';
import { keptJob, recoverJob } from './kept-job.ts';
import type { Following } from './republish.ts';
import type { VersionStore } from './version-store.ts';
import type { Version } from './version.ts';

/** The job by which a promotion or rollback publishes, checked not to write over its inputs. */
export async function jobToFollow(
  store: VersionStore,
  target: Version,
  { job: given, fallbackJob }: { readonly job?: JobText; readonly fallbackJob?: JobText },
): Promise<Following> {
  const { job, jobRanAt } = todaysJob(store, target);
  const recovering = job && recoverJob(store.name, job, fallbackJob);
  const kept = await (given ? recovering?.catch(() => undefined) : recovering);
  const followed = given ?? kept;
  const settings = followed && (await publishSettingsOf(followed));
  // A job that is given for its destinations alone need not name the inputs that they would replace.
  for (const text of new Set([followed, kept])) {
    if (text && settings)
      await checkJobSpares({ ...(await readInputKeys(text)), publish: settings }, { text });
  }
  return given
    ? { settings, job: settings && keptJob(given), listsFrom: 'givenJob' }
    : { settings, job, jobRanAt, listsFrom: jobRanAt === undefined ? 'keptJob' : 'version' };
}

/**
 * The job that knows where the rows are read today: that of an unfinished release, or else the last to have run.
 * A job that was given with --job is followed again only while its own release is unfinished.
 */
function todaysJob(store: VersionStore, target: Version): Pick<Intent, 'job' | 'jobRanAt'> {
  const [cut, last] = [store.journal.open(), store.journal.last()];
  if (cut) {
    // Another version goes to that job's destinations too, but with its own lists.
    const isUndoing = cut.version !== target.id;
    return { job: cut.job, jobRanAt: cut.jobRanAt ?? (isUndoing ? target.createdAt : undefined) };
  }
  const ofVersions = [target, store.live].flatMap((each) =>
    each ? { job: each.job, jobRanAt: each.createdAt } : [],
  );
  const ofLast = last?.jobRanAt === undefined ? [] : [{ job: last.job, jobRanAt: last.jobRanAt }];
  return [...ofVersions, ...ofLast].reduce((newest, each) =>
    each.jobRanAt > newest.jobRanAt ? each : newest,
  );
}

async function publishSettingsOf(text: JobText): Promise<Job['publish']> {
  // A job that seems to publish nothing is checked whole, as the key may be misspelt.
  // Its schedule is left out: a version may have been kept with a bad one, and must still go live.
  const whole = { ...text, conf: [...(text.conf ?? []), 'schedule=null'] };
  return (await parseJobKey(whole, 'publish')) ?? (await parseJob(whole)).publish;
}
