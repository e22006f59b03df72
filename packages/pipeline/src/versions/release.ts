import { messageOf } from '@halfstep/errors';
import { saveModel, type Model } from '@halfstep/model';
import { loadModel, type ColdUser } from '@halfstep/serving';
import type { JobText } from '../job/job-file.ts';
import { LIVE, type Job } from '../job/job-schema.ts';
import { findingsOf, type RunRecord } from '../records/record.ts';
import { preparePublishing, publishStage } from '../stages/publishing.ts';
import { inStage, report, warn, type Release, type Run } from '../stages/run.ts';
import { runStages, type Destination } from '../stages/stages.ts';
import { Gatekeeper } from './gatekeeper.ts';
import { enforce } from './gates.ts';
import { keptJob } from './kept-job.ts';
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
  const unlock = await store.lock({ signal: run.signal, onWait: options.waitsItsTurn ? onWait : undefined });
  try {
    const { id } = run.record();
    const saved = store.find(id);
    const model = await (saved ? finish(run, job, store, saved, options) : train(run, job, store, options));
    if (!store.pointer.wereLive.includes(id)) store.makeLive(id);
    report(run, { version: { id, folder: store.modelFolder(id), isLive: true } });
    return model;
  } finally {
    await store
      .prune(job.keepVersions ?? DEFAULT_KEEP)
      .catch((error: unknown) => warn(run, `Old versions were not removed: ${messageOf(error)}`));
    unlock();
  }
}

async function train(run: Run, job: Job, store: VersionStore, options: ReleaseOptions): Promise<Model> {
  const { live } = store;
  const gatekeeper = new Gatekeeper(run, job, store);
  const keep = async (model: Model, cold: Iterable<ColdUser> | undefined): Promise<void> => {
    const { id } = run.record();
    const folder = store.modelFolder(id);
    await saveModel(model, folder, { overwrite: true, signal: run.signal, onProgress: run.progress });
    await store.add(
      { ...(await gatekeeper.describe(model)), job: job.publish && keptJob(options.text) },
      cold,
    );
    report(run, { version: { id, folder, isLive: false } });
    gatekeeper.enforce();
  };
  const release: Release = {
    mayStartCold: job.warmStart === LIVE,
    gates: gatekeeper,
    async deliver(model, publishing, cold) {
      await inStage(run, 'version', () => keep(model, cold));
      if (publishing) await publishStage(run, model, publishing, cold);
    },
  };

  const warmStart = job.warmStart === LIVE ? live && store.modelFolder(live.id) : job.warmStart;
  try {
    return await runStages({ ...run, release }, { ...job, warmStart }, options);
  } catch (error) {
    gatekeeper.refuseIfEmpty(error);
    throw error;
  }
}

/** An earlier attempt got as far as its version, so nothing is fitted again, nor published if it went live. */
async function finish(
  run: Run,
  job: Job,
  store: VersionStore,
  { id, gates }: Version,
  { interrupted }: ReleaseOptions,
): Promise<Model> {
  if (interrupted) {
    report(run, findingsOf(interrupted));
    run.emit({
      type: 'resume',
      iteration: interrupted.iterations.length,
      iterations: interrupted.iterations,
    });
  }
  report(run, { gates, version: { id, folder: store.modelFolder(id), isLive: false } });
  enforce(gates, store.live);
  const model = await loadModel(store.modelFolder(id), run.extensions.sources);
  if (!job.publish || store.pointer.wereLive.includes(id)) return model;
  const publishing = await preparePublishing(run.workspace, job.publish);
  await publishStage(run, model, publishing, store.coldUsers(id));
  return model;
}
