import { InputError, quoteValue } from '@halfstep/errors';
import { isRunId, namesIn, neverStarted, type Home } from '@halfstep/pipeline';
import type { JobDetail, JobSummary } from '../api/jobs.ts';
import { endedByDeath, findRecord, hasLostItsProcess } from './records.ts';
import { Submissions } from './submissions.ts';
import { summarise, unreadableJob } from './summary.ts';

const READS_AT_ONCE = 16;
const QUEUED = {
  up: 'Queued: it starts once the driver has a free place and no earlier job of its name is left.',
  down: 'Queued: the driver cannot reach Redis, and starts no job until it is back. Check that redis-server runs.',
  unknown: 'Queued: it starts when its turn comes, if a driver and its Redis are running.',
};
const INTERRUPTED = 'Interrupted: the leading driver takes it up again.';

/** Whether Redis can be reached. It is `unknown` in every process but the leading driver. */
export type RedisState = keyof typeof QUEUED;

/** Every job under one home, whoever ran it. A job that has ended never changes, so it is read only once. */
export class JobIndex {
  readonly #home: Home;
  readonly #submissions: Submissions;
  readonly #redisState: () => RedisState;
  #ended = new Map<string, JobSummary>();

  constructor(home: Home, redisState: () => RedisState = () => 'unknown') {
    this.#redisState = redisState;
    this.#home = home;
    this.#submissions = new Submissions(home);
  }

  async get(id: string): Promise<JobDetail> {
    const job = await this.#find(id);
    if (job) return job;
    throw new InputError(
      'UNKNOWN_JOB',
      `There is no job ${quoteValue(id)} in ${this.#home.folder}. List them with halfstep status, with the same --master and --home as the job.`,
    );
  }

  /** Newest first. */
  async list(): Promise<JobSummary[]> {
    const ids = [...new Set([...this.#submissions.ids(), ...namesIn(this.#home.runs).filter(isRunId)])];
    const jobs = ids.flatMap((id) => this.#ended.get(id) ?? []);
    const unread = ids.filter((id) => !this.#ended.has(id));
    if (jobs.length < this.#ended.size) this.#ended = new Map(jobs.map((job) => [job.id, job]));
    for (let at = 0; at < unread.length; at += READS_AT_ONCE) {
      const read = await Promise.all(unread.slice(at, at + READS_AT_ONCE).map((id) => this.#summary(id)));
      jobs.push(...read.filter((job) => job !== undefined));
    }
    // An id gives the submission time only to the second, so the start time breaks ties.
    const order = ({ submittedAt, endedAt = '~', startedAt = endedAt }: JobSummary): string =>
      submittedAt.slice(0, 19) + startedAt;
    return jobs
      .map((job) => [order(job), job] as const)
      .sort(([left], [right]) => (left < right ? 1 : -1))
      .map(([, job]) => job);
  }

  async #summary(id: string): Promise<JobSummary | undefined> {
    try {
      const job = await this.#find(id);
      if (!job) return undefined;
      const summary = { ...job, record: undefined };
      // A death is inferred and not recorded, so whoever tidies up after it may still change the record.
      if (summary.endedAt !== undefined && summary.error?.code !== 'DIED') this.#ended.set(id, summary);
      return summary;
    } catch (error) {
      return unreadableJob(id, error);
    }
  }

  async #find(id: string): Promise<JobDetail | undefined> {
    // The submission is read first: it is removed only after the record exists, so one of them is found.
    const unreadable: unknown[] = [];
    const submission = this.#submissions.find(id, (error) => unreadable.push(error));
    let record = await findRecord(this.#home, id).catch((error: unknown) => void unreadable.push(error));
    // Either file can stand for the job alone, and the driver writes the record anew when it starts the job.
    if (!submission && !record && unreadable.length > 0) throw unreadable.at(-1);
    if (!record)
      return (
        submission && {
          id,
          name: submission.name,
          state: 'queued',
          submittedAt: submission.submittedAt,
          waiting: QUEUED[this.#redisState()],
        }
      );
    if (hasLostItsProcess(record)) {
      // The record is read again, since the process may have finished normally after the first read.
      const { pid } = record;
      record = (await findRecord(this.#home, id)) ?? record;
      if (record.state === 'running' && record.pid === pid)
        record = submission ? { ...record, waiting: INTERRUPTED } : await endedByDeath(this.#home, record);
    }
    return { ...summarise(record), record: neverStarted(record) ? undefined : record };
  }
}
