import { InputError, messageOf } from '@halfstep/errors';
import type { ScheduleList, ScheduleView } from '../api/schedules.ts';
import type { Schedule } from '../schedules/schedules.ts';
import { admit } from './jobs.ts';
import type { Handlers, ServiceParts } from './service-parts.ts';

type Names = `${'add' | 'run' | 'pause' | 'resume' | 'remove'}Schedule` | 'listSchedules';

export function scheduleHandlers(service: ServiceParts): Pick<Handlers, Names> {
  const { schedules, submissions, jobs } = service;
  const now = (): string => new Date().toISOString();
  const viewsOf = async (some: readonly Schedule[]): Promise<ScheduleView[]> => {
    const runs = await jobs.list();
    return some.map((schedule) => {
      const { name, cron, tz, paused } = schedule;
      return {
        name,
        cron,
        tz,
        paused,
        nextRunAt: schedules.dueAt(schedule)?.toISOString(),
        lastRun: runs.find((run) => run.name === name),
      };
    });
  };
  const viewOf = async (schedule: Schedule): Promise<ScheduleView> => (await viewsOf([schedule]))[0];
  return {
    async listSchedules() {
      const unreadable: ScheduleList['unreadable'] = [];
      const readable = schedules.list((error, name) => unreadable.push({ name, message: messageOf(error) }));
      return { schedules: await viewsOf(readable), unreadable };
    },
    async addSchedule(input, own) {
      const { name, schedule, text, isConfined } = await admit(service, input, own);
      if (name === undefined || !schedule)
        throw new InputError(
          'BAD_SCHEDULE',
          `${text.file} needs a name and a schedule, such as schedule: { cron: "0 3 * * *", tz: UTC }.`,
        );
      const paused = schedules.find(name)?.paused ?? false;
      return viewOf(schedules.save({ name, ...schedule, paused, since: now(), text, isConfined }));
    },
    runSchedule({ name }) {
      service.requireDriver();
      const schedule = schedules.get(name);
      const queued = submissions
        .list(service.onTrouble)
        .find((job) => job.isScheduled && job.name === name && job.attempts === 0);
      return jobs.get((queued ?? submissions.add({ ...schedule, isScheduled: true })).id);
    },
    pauseSchedule: ({ name }) => viewOf(schedules.save({ ...schedules.get(name), paused: true })),
    resumeSchedule({ name }) {
      const schedule = schedules.get(name);
      return viewOf(
        schedule.paused ? schedules.save({ ...schedule, paused: false, since: now() }) : schedule,
      );
    },
    async removeSchedule({ name }) {
      let isUnreadable = false;
      schedules.find(name, () => (isUnreadable = true));
      const view = isUnreadable
        ? { name, cron: '', tz: '', paused: false }
        : await viewOf(schedules.get(name));
      schedules.remove(name);
      return { ...view, nextRunAt: undefined };
    },
  };
}
