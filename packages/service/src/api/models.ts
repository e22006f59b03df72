import { z } from 'zod';
import { scores, time } from './jobs.ts';
import { intervals } from './scores.ts';
import { servingState } from './serving.ts';

export const modelVersion = z.object({
  id: z.string().describe('Also the id of the job that made it'),
  createdAt: time,
  state: z
    .enum(['live', 'retired', 'rejected', 'unpublished'])
    .describe('`retired` was live once; `rejected` failed a gate; `unpublished` passed but never went live'),
  rejected: z.boolean().describe('Whether it failed a gate. It stays true after a promotion'),
  folder: z.string().describe('The model, for the commands that take one'),
  interactions: z.int(),
  users: z.int(),
  items: z.int(),
  metrics: scores,
  baseline: scores,
  intervals: intervals.optional(),
  gates: z.array(
    z.object({
      gate: z.string(),
      passed: z.boolean(),
      skipped: z.boolean().optional().describe('It could not be checked, and so let the version through'),
      message: z.string(),
    }),
  ),
  warmStart: z.string().optional().describe('What its fit started from'),
});
export type ModelVersion = z.output<typeof modelVersion>;

const holding = z.object({
  destination: z.string(),
  holds: z
    .enum(['new', 'old', 'other', 'unknown'])
    .describe("The release's rows, those from before it, or those that something else has published since"),
  version: z.string().optional().describe('The version that the rows are of, where that is known'),
  reason: z.string().optional().describe('Why it is unknown'),
});

const release = z.object({
  state: z.enum(['finished', 'underWay', 'unfinished']),
  action: z.enum(['release', 'promotion', 'rollback']),
  version: z.string().describe('The version that it makes live'),
  destinations: z.array(holding),
  repair: z.string().optional().describe('The command that finishes it, if it is unfinished'),
  message: z.string().describe('All of this in words'),
});

export const modelView = z.object({
  serving: servingState.optional().describe('What this process answers from; absent until it is first asked'),
  name: z.string(),
  live: z.string().optional().describe("The live version's id"),
  previous: z.string().optional().describe('The version that a rollback would make live'),
  versions: z.array(modelVersion).describe('Newest first'),
  release: release
    .optional()
    .describe('The latest change of the live version, and what each destination holds'),
  problems: z.array(z.string()).describe('Files that cannot be read, each with its remedy'),
});
export type ModelView = z.output<typeof modelView>;

export const modelChange = modelView.extend({
  published: z.array(z.object({ destination: z.string(), rows: z.int() })),
  warnings: z
    .array(z.string())
    .describe('Such as that nothing was published, or that a block no longer holds'),
});
export type ModelChange = z.output<typeof modelChange>;
