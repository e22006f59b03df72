import { z } from 'zod';
import { scores, time } from './jobs.ts';
import { servingState } from './serving.ts';

export const modelVersion = z.object({
  id: z.string().describe('Also the id of the job that made it'),
  createdAt: time,
  state: z
    .enum(['live', 'retired', 'rejected', 'unpublished'])
    .describe('`retired` was live once; `rejected` failed a gate; `unpublished` passed but never went live'),
  folder: z.string().describe('The model, for the commands that take one'),
  interactions: z.int(),
  users: z.int(),
  items: z.int(),
  metrics: scores,
  baseline: scores,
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

export const modelView = z.object({
  serving: servingState.optional().describe('What this process answers from; absent until it is first asked'),
  name: z.string(),
  live: z.string().optional().describe("The live version's id"),
  previous: z.string().optional().describe('The version that a rollback would make live'),
  versions: z.array(modelVersion).describe('Newest first'),
});
export type ModelView = z.output<typeof modelView>;

export const modelChange = modelView.extend({
  published: z.array(z.object({ destination: z.string(), rows: z.int() })),
  warnings: z.array(z.string()).describe('That nothing was published, or a destination was left as it was'),
});
export type ModelChange = z.output<typeof modelChange>;
