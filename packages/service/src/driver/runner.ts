import { setTimeout as delay } from 'node:timers/promises';
import { isKillRequested, killedError, writeEndedRun, type RunRecord } from '@halfstep/pipeline';
import type { Logger } from 'pino';
import { inJobProcess } from '../jobs/job-process.ts';
import { abandon, findRecord } from '../jobs/records.ts';
import type { Submission } from '../jobs/submissions.ts';
import type { Service } from '../operations/service.ts';

/** A job normally stops by itself when asked to. If it has not after this long, its process is ended. */
const KILL_GRACE_MS = 5000;
/** Above the job process's own limit on attempts, so it is reached only if that process cannot even start. */
const MAX_STARTS = 8;
const RECORD_RETRY_MS = 1000;

interface Running {
  readonly stop: AbortController;
  readonly done: Promise<void>;
  killSeenAt?: number;
}

/** The leader's job processes. A submission is removed only once its record has ended. */
export class Runner {
  readonly #service: Service;
  readonly #master: string;
  readonly #log: Logger;
  readonly #running = new Map<string, Running>();
  /** Runs that have ended, and told their webhooks, but whose records a full disk has kept from saying so. */
  readonly #unrecorded = new Map<string, RunRecord>();
  #isClosed = false;

  constructor(service: Service, master: string, log: Logger) {
    this.#service = service;
    this.#master = master;
    this.#log = log;
  }

  has(id: string): boolean {
    return this.#running.has(id);
  }

  /** Makes one attempt at a job. A call for a job that is already running only waits for that attempt. */
  run(id: string): Promise<void> {
    return this.#runExclusively(id, async (submission, signal) => {
      const { host, submissions } = this.#service;
      const { name, attempts } = submission;
      submissions.save({ ...submission, attempts: attempts + 1 });
      this.#log.info({ job: id, jobName: name, attempt: attempts + 1 }, 'job started');
      try {
        return await inJobProcess(
          host,
          'run',
          { id, master: this.#master, access: this.#service.requireDriver().access },
          signal,
        );
      } catch (error) {
        if (this.#isClosed) submissions.save(submission);
        else if (!signal.aborted) this.#service.onTrouble(error);
        return attempts + 1 >= MAX_STARTS ? this.#abandon(submission, error) : null;
      }
    });
  }

  /** Returns whether a kill of this job has been requested, and if so acts on it. */
  killIfRequested({ id }: Submission): boolean {
    const { home } = this.#service.host;
    if (!isKillRequested(home, id)) return false;
    const running = this.#running.get(id);
    if (!running) void this.#runExclusively(id, (submission) => this.#abandon(submission, killedError()));
    else if (Date.now() - (running.killSeenAt ??= Date.now()) > KILL_GRACE_MS) running.stop.abort();
    return true;
  }

  /** Suspends every job, for the next leader to resume. */
  async close(): Promise<void> {
    this.#isClosed = true;
    for (const { stop } of this.#running.values()) stop.abort();
    await Promise.all([...this.#running.values()].map(({ done }) => done));
  }

  #abandon(submission: Submission, reason: unknown): Promise<RunRecord> {
    const { access } = this.#service.requireDriver();
    return abandon(this.#service.host.home, { master: this.#master, access }, submission, reason);
  }

  /** Such a run is never started again, since it could then end in another way. */
  async #keep(ended: RunRecord): Promise<void> {
    const { home } = this.#service.host;
    const isRetry = this.#unrecorded.has(ended.id);
    this.#unrecorded.set(ended.id, ended);
    if (isRetry) await delay(RECORD_RETRY_MS);
    const written = await findRecord(home, ended.id).catch(() => undefined);
    if (written?.endedAt === undefined) writeEndedRun(home, ended);
    this.#unrecorded.delete(ended.id);
  }

  #runExclusively(
    id: string,
    work: (submission: Submission, signal: AbortSignal) => Promise<RunRecord | null>,
  ): Promise<void> {
    const { submissions, host, onTrouble } = this.#service;
    const stop = new AbortController();
    const perform = async (): Promise<void> => {
      const submission = submissions.find(id);
      if (!submission || this.#isClosed) return;
      const ended = this.#unrecorded.get(id) ?? (await work(submission, stop.signal));
      if (ended) await this.#keep(ended);
      const record = await findRecord(host.home, id);
      if (record?.endedAt === undefined) return;
      submissions.remove(id);
      this.#log.info({ job: id, jobName: record.name, error: record.error?.message }, `job ${record.state}`);
    };
    const running = this.#running.get(id) ?? {
      stop,
      done: perform()
        .catch(onTrouble)
        .finally(() => this.#running.delete(id)),
    };
    this.#running.set(id, running);
    return running.done;
  }
}
