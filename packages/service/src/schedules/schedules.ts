import { rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { HalfstepError, InputError, isDamage, messageOf, quoteValue } from '@halfstep/errors';
import { checkName, jobName, jobTextSchema, namesIn, timeAfter, type Home } from '@halfstep/pipeline';
import { StoredFormat } from '@halfstep/storage';
import { z } from 'zod';

const scheduleSchema = z.object({
  name: z.string(),
  cron: z.string(),
  tz: z.string(),
  paused: z.boolean(),
  /** When the schedule was added or resumed. Runs that would have been due earlier are not made up. */
  since: z.iso.datetime(),
  text: jobTextSchema,
  isConfined: z.boolean(),
});
export type Schedule = z.output<typeof scheduleSchema>;

// Private, because a job's text may hold a password.
const SCHEDULE = new StoredFormat('halfstep-schedule', 1, scheduleSchema, { isPrivate: true });
// The last firing has a file of its own, so that writing it cannot undo a pause made through another driver.
const FIRING = new StoredFormat('halfstep-firing', 1, z.object({ at: z.iso.datetime() }));

/** The schedules under one home. Those in Redis are rebuilt from these. */
export class Schedules {
  readonly #folder: string;

  constructor(home: Home) {
    this.#folder = join(home.folder, 'schedules');
  }

  /** A schedule that cannot be read is reported and skipped, so that it neither hides nor stops the others. */
  list(onUnreadable: (error: unknown, name: string) => void): Schedule[] {
    return namesIn(this.#folder)
      .filter((name) => jobName.safeParse(name).success)
      .flatMap((name) => this.find(name, (error) => onUnreadable(error, name)) ?? []);
  }

  /** Undefined if there is none, or it cannot be read. */
  find(name: string, onUnreadable?: (error: unknown) => void): Schedule | undefined {
    checkName(name);
    try {
      return this.#read(name);
    } catch (error) {
      onUnreadable?.(error);
      return undefined;
    }
  }

  get(name: string): Schedule {
    const schedule = this.#read(name);
    if (schedule) return schedule;
    throw new InputError(
      'UNKNOWN_SCHEDULE',
      `There is no schedule ${quoteValue(name)}. See halfstep schedule list.`,
    );
  }

  save(schedule: Schedule): Schedule {
    timeAfter(schedule, schedule.since);
    SCHEDULE.write(this.#path(schedule.name, 'schedule.json'), schedule);
    return schedule;
  }

  remove(name: string): void {
    rmSync(this.#path(name, '.'), { recursive: true, force: true });
  }

  /** When the next run is due, possibly in the past. However many times were missed, one run covers all. */
  dueAt(schedule: Schedule): Date | undefined {
    const firedAt = this.#firedAt(schedule.name);
    return schedule.paused
      ? undefined
      : timeAfter(schedule, firedAt > schedule.since ? firedAt : schedule.since);
  }

  noteFiring(name: string, at: string): void {
    if (at > this.#firedAt(name)) FIRING.write(this.#path(name, 'firing.json'), { at });
  }

  #read(name: string): Schedule | undefined {
    const path = this.#path(name, 'schedule.json');
    try {
      const schedule = SCHEDULE.read(path);
      // Under another name, its runs would never count as its own, and it would fire without end.
      if (schedule && schedule.name !== name)
        throw new InputError('DAMAGED', `${path} is the schedule of ${quoteValue(schedule.name)}.`);
      if (schedule) this.dueAt(schedule);
      return schedule;
    } catch (error) {
      if (!(error instanceof HalfstepError) || !/^(DAMAGED|BAD_SCHEDULE)$/.test(error.code)) throw error;
      const fault = error.code === 'DAMAGED' ? messageOf(error) : `In ${path}, ${messageOf(error)}`;
      throw new InputError(
        'DAMAGED',
        `The schedule ${quoteValue(name)} does not run. ${fault} halfstep schedule add JOB replaces it, and halfstep schedule remove ${name} removes it.`,
      );
    }
  }

  /** The file is written as the schedule fires, so if it is damaged, its own time says the same. */
  #firedAt(name: string): string {
    const path = this.#path(name, 'firing.json');
    try {
      return FIRING.read(path)?.at ?? '';
    } catch (error) {
      if (!isDamage(error)) throw error;
      return statSync(path).mtime.toISOString();
    }
  }

  #path(name: string, file: string): string {
    return join(this.#folder, checkName(name), file);
  }
}
