import { messageOf } from '@halfstep/errors';
import { saveModel, type Model } from '@halfstep/model';
import { loadModel, type ColdUser } from '@halfstep/serving';
import type { Published } from '@halfstep/tables';
import { withLists } from '../catalogue/rules.ts';
import type { JobText } from '../job/job-file.ts';
import { LIVE, type Job } from '../job/job-schema.ts';
import { findingsOf, type RunRecord } from '../records/record.ts';
import { contextOf, preparePublishing } from '../stages/publishing.ts';
import { inStage, report, warn, type Publishing, type Release, type Run } from '../stages/run.ts';
import { runStages, type Destination } from '../stages/stages.ts';
import { Gatekeeper } from './gatekeeper.ts';
import { enforce } from './gates.ts';
import { goLive, type GoLive } from './go-live.ts';
import { keptJob } from './kept-job.ts';
import { keepLists, keptLists } from './kept-lists.ts';
import { refreshOf } from './refresh.ts';
import { repairFirst } from './repair.ts';
import { findingsFrom, stateOf, type Standing } from './standing.ts';
import { VersionStore } from './version-store.ts';
import type { Version } from './version.ts';

const DEFAULT_KEEP = 7;

export interface ReleaseOptions extends Destination {
  /** The job as it was handed in, kept with its version so that a rollback can republish. */
  readonly text?: JobText;
  /** Whether to wait for another run of the same name. By default that is a failure. */
  readonly waitsItsTurn?: boolean;
  /** The record of an attempt at this same run that was cut short. */
  readonly interrupted?: RunRecord;
}

/** Runs a named job under its lock. The model becomes a version, which goes live once it is published. */
export async function runRelease(run: Run, job: Job, name: string, options: ReleaseOptions): Promise<Model> {
  const store = new VersionStore(run.home, name);
  const onWait = (message: string): void => run.emit({ type: 'waiting', message });
  const unlock = await store.lock.take({
    signal: run.signal,
    onWait: options.waitsItsTurn ? onWait : undefined,
  });
  // What was live may be any of the versions, so none is removed by the run that finds the pointer lost.
  const mayPrune = store.knownPointer !== undefined;
  try {
    store.checkReplaceable();
    await repairFirst(run, job, store, options.text);
    if (!store.live && (store.liveId !== undefined || !mayPrune))
      warn(
        run,
        `The live version of ${name} cannot be read, so this run is neither compared with it nor started from it.`,
      );
    const saved = store.readable(run.record().id);
    return await (saved ? finish(run, job, store, saved, options) : train(run, job, store, options));
  } finally {
    await tidy(run, store, mayPrune ? (job.keepVersions ?? DEFAULT_KEEP) : undefined).finally(unlock);
  }
}

/** Nothing that goes wrong here can change the run's outcome. */
async function tidy(run: Run, store: VersionStore, keep: number | undefined): Promise<void> {
  try {
    for (const problem of store.problems()) warn(run, problem);
    if (keep !== undefined) await store.prune(keep);
  } catch (error) {
    warn(run, `Old versions were not removed: ${messageOf(error)}`);
  }
}

/** Publishes the run's own version, and makes it live. */
async function releaseOwn(
  run: Run,
  store: VersionStore,
  { id, job, createdAt }: Version,
  { model, publishing, cold }: Pick<GoLive, 'model' | 'publishing' | 'cold'>,
): Promise<void> {
  const onStanding = (standing: Standing): void =>
    report(
      run,
      standing.intent.run === id ? findingsFrom(store, standing) : { release: stateOf(store, standing) },
    );
  const swap = (): Promise<Published[]> =>
    goLive(store, {
      ...{ action: 'release', version: id, run: id, job, jobRanAt: createdAt },
      ...{ ...contextOf(run, cold), model, publishing, onStanding },
    });
  await (publishing?.outputs.length ? inStage(run, 'publish', swap, ([{ rows }]) => rows) : swap());
}

async function train(run: Run, job: Job, store: VersionStore, options: ReleaseOptions): Promise<Model> {
  const { live } = store;
  const gatekeeper = new Gatekeeper(run, job, store);
  const refresh = refreshOf(job, options.text, (message) => warn(run, message));
  let released: Model | undefined;
  const keep = async (
    model: Model,
    publishing: Publishing | undefined,
    cold: Iterable<ColdUser> | undefined,
  ): Promise<Version> => {
    const { id } = run.record();
    const folder = store.modelFolder(id);
    await saveModel(model, folder, { overwrite: true, signal: run.signal, onProgress: run.progress });
    if (publishing) await keepLists(store.listsFolder(id), publishing);
    const version = {
      ...(await gatekeeper.describe(model)),
      job: job.publish && keptJob(options.text),
      refresh,
    };
    await store.add(version, cold);
    report(run, { version: { id, folder, isLive: false } });
    gatekeeper.enforce();
    return version;
  };
  const release: Release = {
    mayStartCold: job.warmStart === LIVE,
    gates: gatekeeper,
    async deliver(model, publishing, cold) {
      const version = await inStage(run, 'version', () => keep(model, publishing, cold));
      await releaseOwn(run, store, version, { model, publishing, cold });
      released = model;
    },
  };

  const warmStart = job.warmStart === LIVE ? live && store.modelFolder(live.id) : job.warmStart;
  try {
    return await runStages({ ...run, release }, { ...job, warmStart }, options);
  } catch (error) {
    if (released) {
      warn(run, `The version is live, but the clean-up after it failed: ${messageOf(error)}`);
      return released;
    }
    gatekeeper.refuseIfEmpty(error);
    throw error;
  }
}

/** An earlier attempt got as far as its version, so nothing is fitted again, nor published if it went live. */
async function finish(
  run: Run,
  job: Job,
  store: VersionStore,
  version: Version,
  { interrupted }: ReleaseOptions,
): Promise<Model> {
  const { id, gates } = version;
  const isLive = store.knownPointer?.wereLive.includes(id) ?? false;
  if (interrupted) {
    const { published, release } = run.record();
    report(run, { ...findingsOf(interrupted), published, release });
    run.emit({
      type: 'resume',
      iteration: interrupted.iterations.length,
      iterations: interrupted.iterations,
    });
  }
  report(run, { gates, version: { id, folder: store.modelFolder(id), isLive } });
  if (!isLive) enforce(gates, store.live);
  const model = await loadModel(store.modelFolder(id), run.extensions.sources);
  if (isLive) return model;
  const publishing = job.publish && {
    ...(await preparePublishing(run.workspace, job.publish)),
    ...keptLists(store.listsFolder(id)),
  };
  await releaseOwn(run, store, version, {
    model: publishing ? withLists(model, publishing) : model,
    publishing,
    cold: store.coldUsers(id),
  });
  return model;
}
