import { StoredFormat } from '@halfstep/storage';
import { z } from 'zod';
import { differenceSchema, intervalSchema } from '../records/interval-schema.ts';
import { keptJobSchema } from './kept-job.ts';

const scores = z.record(z.string(), z.number());

const versionSchema = z.object({
  id: z.string(),
  createdAt: z.string(),
  /** After cleaning, and before repeated pairs were merged. */
  rows: z.int(),
  interactions: z.int(),
  users: z.int(),
  items: z.int(),
  metrics: scores,
  baseline: scores,
  /** Versions of the first release lack these four. */
  intervals: z.record(z.string(), intervalSchema).optional(),
  againstBaseline: z.record(z.string(), differenceSchema).optional(),
  /** The first and the last time of its rows, in microseconds since 1970. */
  period: z.object({ first: z.number(), last: z.number() }).optional(),
  /** The share of the pairs of the version before it that it still has, if its gates looked. */
  pairsKept: z.number().optional(),
  gates: z.array(
    z.object({ gate: z.string(), passed: z.boolean(), skipped: z.boolean().optional(), message: z.string() }),
  ),
  warmStart: z.string().optional(),
  /** Absent when the job publishes nothing. */
  job: keptJobSchema.optional(),
  /** Present with `items.refresh`: how often, and the job that says where the items and the lists are. */
  refresh: z.object({ seconds: z.number(), job: keptJobSchema }).optional(),
});
export type Version = z.output<typeof versionSchema>;

export const VERSION = new StoredFormat('halfstep-version', 1, versionSchema);
