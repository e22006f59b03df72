import type { RunRecord } from '@halfstep/pipeline';
import { z } from 'zod';
import { intervals } from './scores.ts';

export const time = z.string().describe('ISO 8601');
export const scores = z.record(z.string(), z.number());

export const jobState = z.enum(['queued', 'running', 'succeeded', 'failed', 'killed']);
export type JobState = z.output<typeof jobState>;

export const jobSummary = z.object({
  id: z.string(),
  name: z.string(),
  state: jobState,
  submittedAt: time,
  startedAt: time.optional(),
  endedAt: time.optional(),
  stage: z.string().optional().describe('The latest stage to begin'),
  progress: z
    .object({ done: z.int(), total: z.int(), secondsLeft: z.number().optional() })
    .optional()
    .describe('Iterations of the running fit, or trials of the running search'),
  step: z
    .object({
      name: z.string(),
      share: z.number().optional().describe('From 0 to 1; absent when the end is unknown'),
      bytes: z.number().optional().describe('Read so far, when the end is unknown'),
      secondsLeft: z.number().optional().describe('In this step alone'),
    })
    .optional()
    .describe('The step of the running stage, once it has lasted a second'),
  waiting: z.string().optional().describe('Why nothing goes on just now, with the remedy'),
  metrics: scores.optional(),
  intervals: intervals.optional(),
  error: z.object({ code: z.string(), message: z.string(), isInput: z.boolean() }).optional(),
});
export type JobSummary = z.output<typeof jobSummary>;

export const jobPage = z.object({
  jobs: z.array(jobSummary).describe('Newest first'),
  total: z.int().describe('The number of jobs that match'),
});
export type JobPage = z.output<typeof jobPage>;

export const jobDetail = jobSummary.extend({
  record: z
    .custom<RunRecord>()
    .meta({ type: 'object', description: 'The run record; absent unless the job has started' })
    .optional(),
});
export type JobDetail = z.output<typeof jobDetail>;

const cursor = z.int().describe('Give it as `after` to get only what came since');
const more = z.boolean().describe('Whether more can be read at once');
const place = { stage: z.string(), block: z.int(), worker: z.string() };

export const timeline = z.object({
  tasks: z.array(
    z.object({
      ...place,
      attempt: z.int().describe('From 1'),
      startedAt: z.number().describe('Epoch milliseconds'),
      fetchSeconds: z.number(),
      solveSeconds: z.number(),
      storeSeconds: z.number(),
      fetchedBytes: z.number(),
      storedBytes: z.number(),
    }),
  ),
  retries: z.array(z.object({ ...place, at: z.number().describe('Epoch milliseconds'), reason: z.string() })),
  cursor,
  more,
});
export type Timeline = z.output<typeof timeline>;

const logLine = z.object({ at: time, level: z.enum(['info', 'warn', 'error']), message: z.string() });
export type LogLine = z.output<typeof logLine>;

export const logPage = z.object({ lines: z.array(logLine), cursor, more });
export type LogPage = z.output<typeof logPage>;

export const jobText = z.strictObject({
  text: z.string().describe('The job, as YAML or JSON. The driver fills in each ${NAME}'),
  conf: z
    .array(z.string())
    .max(200)
    .optional()
    .describe("Settings such as als.rank=100, in place of the text's own"),
});
