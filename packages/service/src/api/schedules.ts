import { z } from 'zod';
import { jobSummary, time } from './jobs.ts';

export const scheduleView = z.object({
  name: z.string(),
  cron: z.string().describe('Empty, like `tz`, for an unreadable schedule that has just been removed'),
  tz: z.string(),
  paused: z.boolean(),
  nextRunAt: time.optional().describe('Absent while paused; in the past while a run is overdue'),
  lastRun: jobSummary.optional(),
});
export type ScheduleView = z.output<typeof scheduleView>;

export const scheduleList = z.object({
  schedules: z.array(scheduleView),
  unreadable: z
    .array(z.object({ name: z.string(), message: z.string().describe('The file, its fault and the remedy') }))
    .describe('Schedules that do not run, as a file of theirs cannot be read'),
});
export type ScheduleList = z.output<typeof scheduleList>;
