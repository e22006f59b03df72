import { hostname } from 'node:os';
import { resolve } from 'node:path';
import { STORE_NEEDS } from '@halfstep/als';
import { InputError, messageOf, redactValue } from '@halfstep/errors';
import type { Executor } from '@halfstep/executor';
import { kernelWarning, loadKernel } from '@halfstep/kernel';
import { checkModelDestination, type Model } from '@halfstep/model';
import { Workspace } from '@halfstep/tables';
import { checkJobSpares } from './job/job-inputs.ts';
import type { Job } from './job/job-schema.ts';
import { withoutSecrets } from './job/secrets.ts';
import { endRun } from './records/abandon.ts';
import type { JobEvent, RunOutcome, UntimedEvent } from './records/events.ts';
import { failureOf } from './records/failure.ts';
import { newRunId, type Home } from './records/home.ts';
import { SUSPENDED, watchForKill } from './records/kill.ts';
import { meterOf } from './records/meter.ts';
import { withChanges } from './records/outcome.ts';
import { advanceRecord, startRecord, type RunRecord } from './records/record.ts';
import { RunFiles } from './records/run-files.ts';
import type { Extensions, Run } from './stages/run.ts';
import { planOf, runStages } from './stages/stages.ts';
import { runRelease, type ReleaseOptions } from './versions/release.ts';

export interface RunOptions extends ReleaseOptions {
  readonly executor: Executor;
  /** What the executor was opened with, for the record. */
  readonly master: string;
  readonly home: Home;
  readonly id?: string;
  readonly extensions?: Extensions;
  /** Names a run whose job has no name. */
  readonly fallbackName?: string;
  /** Whether the record is kept under the home folder; it is by default. */
  readonly keepRecord?: boolean;
  readonly signal?: AbortSignal;
  /** Gets each event, with the record as that event left it. */
  readonly onEvent?: (event: JobEvent, record: RunRecord) => void;
}

export interface Finished<Result> {
  readonly result: Result;
  readonly record: RunRecord;
}

export function runJob(job: Job, options: RunOptions): Promise<Finished<Model>> {
  const destination = { out: options.out && resolve(options.out), overwrite: options.overwrite };
  return withRun(job, options, (run) =>
    job.name === undefined
      ? runStages(run, job, destination)
      : runRelease(run, job, job.name, { ...options, ...destination }),
  );
}

/** Opens what a run needs, records all that `work` emits and how it ends, and closes it all again. */
export async function withRun<Result>(
  job: Job,
  options: RunOptions,
  work: (run: Run) => Promise<Result>,
): Promise<Finished<Result>> {
  const { executor, home, out, interrupted, id = newRunId() } = options;
  if (out === '') throw new InputError('BAD_PATH', "The model's destination is empty. Name a folder.");
  if (out !== undefined) await checkModelDestination(out, options);
  const name = job.name ?? options.fallbackName ?? 'job';
  const start = {
    ...({ type: 'start', at: Date.now(), id, name, master: redactValue(options.master) } as const),
    ...{ kernel: loadKernel().name, host: hostname(), pid: process.pid },
    ...{ settings: withoutSecrets(job), plan: planOf(job, options) },
  };
  let record = startRecord(start);
  if (interrupted) {
    // What the earlier attempt changed for others stays changed, however this one ends.
    const { startedAt, warnings, model, version, published, release } = interrupted;
    record = { ...record, startedAt, warnings, model, version, published, release };
  }
  const emit = (untimed: UntimedEvent): void => {
    const event = { at: Date.now(), ...untimed };
    record = advanceRecord(record, event);
    options.onEvent?.(event, record);
    files?.add(event, record);
  };
  const onTrouble = (error: unknown): void => emit({ type: 'warning', message: messageOf(error) });
  const files = options.keepRecord === false ? undefined : new RunFiles(home.run(id), onTrouble);
  emit(start);
  if (interrupted) {
    const stage = interrupted.stages.at(-1)?.stage;
    const when = stage === undefined ? 'before its first stage' : `at its ${stage} stage`;
    emit({ type: 'warning', message: `This run was interrupted ${when}, and is taken up again.` });
  }
  const slowKernel = kernelWarning();
  if (slowKernel) emit({ type: 'warning', message: slowKernel });

  const end = (outcome: RunOutcome): Promise<void> =>
    endRun(outcome, job.webhook, { emit, record: () => record, signal });
  const watcher = watchForKill(home, id, options.signal);
  const { signal } = watcher;
  const opened: { close(): Promise<void> }[] = [watcher];
  try {
    await checkJobSpares(job, options);
    const session = await executor.open({
      name,
      storeNeeds: STORE_NEEDS,
      expectsTasks: true,
      signal,
      onEvent: emit,
    });
    opened.push(session);
    const progress = meterOf(emit);
    const workspace = await Workspace.open({
      signal,
      onProgress: (done, total) => progress('preparing', done, total),
    });
    opened.push(workspace);
    const result = await work({
      workspace,
      session,
      home,
      modelFolders: [out ?? [], job.name === undefined ? [] : home.models].flat(),
      extensions: options.extensions ?? {},
      signal,
      emit,
      progress,
      record: () => record,
    });
    await end({ state: 'succeeded' });
    return { result, record };
  } catch (thrown) {
    if (signal.aborted && failureOf(signal.reason).code === SUSPENDED) throw thrown;
    const error = withChanges(thrown, record, signal.aborted);
    await end({ state: signal.aborted ? 'killed' : 'failed', error: failureOf(error) });
    throw error;
  } finally {
    // The outcome is settled, and what a failed clean-up leaves expires by itself.
    await Promise.allSettled(opened.map((resource) => resource.close()));
  }
}
