import type { RunRecord } from '@halfstep/pipeline';
import { z } from 'zod';

export type Evaluation = NonNullable<RunRecord['evaluation']>;
export type Scorecard = NonNullable<Evaluation['newUsers']>;
export type Interval = NonNullable<Scorecard['intervals']>[string];
export type Difference = NonNullable<Scorecard['againstBaseline']>[string];

export const interval = z.object({
  low: z.number(),
  high: z.number(),
  standardError: z.number(),
  users: z.int(),
});
export const intervals = z.record(z.string(), interval).describe('The 95% interval of each metric');
