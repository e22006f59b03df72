import { z } from 'zod';
import { jobSummary, time } from './jobs.ts';

export const scheduleView = z.object({
  name: z.string(),
  cron: z.string(),
  tz: z.string(),
  paused: z.boolean(),
  nextRunAt: time.optional().describe('Absent while paused; in the past while a run is overdue'),
  lastRun: jobSummary.optional(),
});
export type ScheduleView = z.output<typeof scheduleView>;
