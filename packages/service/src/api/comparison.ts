import { z } from 'zod';
import { scores } from './jobs.ts';
import { interval, intervals } from './scores.ts';

const side = z.object({ metrics: scores, intervals: intervals.optional() });

export const comparison = z.object({
  first: side,
  second: side,
  differences: z
    .record(
      z.string(),
      interval.extend({ value: z.number(), verdict: z.enum(['better', 'worse', 'unclear']) }),
    )
    .describe("The first's scores less the second's, and whether the first is better"),
});
