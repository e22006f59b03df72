import { rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { formatCount, InputError } from '@halfstep/errors';
import { isRunId, jobTextSchema, namesIn, newRunId, type Home } from '@halfstep/pipeline';
import { StoredFormat } from '@halfstep/storage';
import { z } from 'zod';

const MAX_QUEUED = 1000;

/** A job from the command line, which is trusted. It has its file's location, and where to save its model. */
export const ownJobSchema = jobTextSchema.extend({
  out: z.string().optional(),
  overwrite: z.boolean().optional(),
});
export type OwnJob = z.output<typeof ownJobSchema>;

const submissionSchema = z.object({
  id: z.string(),
  name: z.string(),
  submittedAt: z.string(),
  text: ownJobSchema,
  /** Whether it came over HTTP, and so may reach only what the driver that runs it allows. */
  isConfined: z.boolean(),
  isScheduled: z.boolean(),
  /** How often the job has been started, not counting starts that an orderly stop of the driver cut short. */
  attempts: z.int(),
});
export type Submission = z.output<typeof submissionSchema>;

// Private, because a job's text may hold a password.
const SUBMISSION = new StoredFormat('halfstep-submission', 1, submissionSchema, { isPrivate: true });

/** The jobs that have not ended. These files are the truth, and the queue in Redis is rebuilt from them. */
export class Submissions {
  readonly #home: Home;
  readonly #folder: string;

  constructor(home: Home) {
    this.#home = home;
    this.#folder = join(home.folder, 'queue');
  }

  ids(): string[] {
    return namesIn(this.#folder)
      .flatMap((file) => (file.endsWith('.json') ? [file.slice(0, -5)] : []))
      .filter(isRunId);
  }

  /** Oldest first. An unreadable file is reported and skipped, so that it does not hold up the other jobs. */
  list(onUnreadable: (error: unknown) => void): Submission[] {
    return this.ids()
      .flatMap((id) => this.find(id, onUnreadable) ?? [])
      .sort((left, right) => left.submittedAt.localeCompare(right.submittedAt));
  }

  /** It throws for a file that cannot be read, unless `onUnreadable` is there to be told. */
  find(id: string, onUnreadable?: (error: unknown) => void): Submission | undefined {
    const path = this.#path(id);
    try {
      return SUBMISSION.read(path);
    } catch (error) {
      if (!onUnreadable) throw error;
      onUnreadable(error);
      return undefined;
    }
  }

  add(job: Pick<Submission, 'name' | 'text' | 'isConfined' | 'isScheduled'>): Submission {
    if (this.ids().length >= MAX_QUEUED)
      throw new InputError(
        'TOO_BUSY',
        `${formatCount(MAX_QUEUED)} jobs are queued already. Wait for some, or kill them.`,
      );
    const { name, text, isConfined, isScheduled } = job;
    const now = new Date();
    const submission = {
      id: newRunId(now),
      name,
      submittedAt: now.toISOString(),
      text,
      isConfined,
      isScheduled,
      attempts: 0,
    };
    this.save(submission);
    return submission;
  }

  save(submission: Submission): void {
    SUBMISSION.write(this.#path(submission.id), submission);
  }

  /** The path of the lock that a process holds while it runs this job. */
  lockOf(id: string): string {
    return join(this.#home.locks, `run-${id}.lock`);
  }

  remove(id: string): void {
    for (const path of [this.#path(id), this.lockOf(id)]) rmSync(path, { force: true });
  }

  #path(id: string): string {
    return join(this.#folder, `${basename(this.#home.run(id))}.json`);
  }
}
