import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { InputError, quoteValue } from '@halfstep/errors';
import { checkName, jobName, jobTextSchema, namesIn, timeAfter, type Home } from '@halfstep/pipeline';
import { StoredFormat } from '@halfstep/storage';
import { z } from 'zod';

const scheduleSchema = z.object({
  name: z.string(),
  cron: z.string(),
  tz: z.string(),
  paused: z.boolean(),
  /** When the schedule was added or resumed. Runs that would have been due earlier are not made up. */
  since: z.string(),
  text: jobTextSchema,
  isConfined: z.boolean(),
});
export type Schedule = z.output<typeof scheduleSchema>;

// Private, because a job's text may hold a password.
const SCHEDULE = new StoredFormat('halfstep-schedule', 1, scheduleSchema, { isPrivate: true });
// The last firing has a file of its own, so that writing it cannot undo a pause made through another driver.
const FIRING = new StoredFormat('halfstep-firing', 1, z.object({ at: z.string() }));

/** The schedules under one home. Those in Redis are rebuilt from these. */
export class Schedules {
  readonly #folder: string;

  constructor(home: Home) {
    this.#folder = join(home.folder, 'schedules');
  }

  names(): string[] {
    return namesIn(this.#folder).filter((name) => jobName.safeParse(name).success);
  }

  find(name: string): Schedule | undefined {
    return SCHEDULE.read(this.#path(name, 'schedule.json'));
  }

  get(name: string): Schedule {
    const schedule = this.find(name);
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

  #firedAt(name: string): string {
    return FIRING.read(this.#path(name, 'firing.json'))?.at ?? '';
  }

  #path(name: string, file: string): string {
    return join(this.#folder, checkName(name), file);
  }
}
