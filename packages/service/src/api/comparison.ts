import { differenceSchema } from '@halfstep/pipeline';
import { z } from 'zod';
import { scores } from './jobs.ts';
import { intervals } from './scores.ts';

const side = z.object({ metrics: scores, intervals: intervals.optional() });

export const comparison = z.object({
  first: side,
  second: side,
  differences: z
    .record(z.string(), differenceSchema)
    .describe("The first's scores less the second's, and whether the first is better"),
});
