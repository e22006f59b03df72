import { z } from 'zod';
import { scores } from './jobs.ts';

const interval = z.object({ low: z.number(), high: z.number(), standardError: z.number(), users: z.int() });
export const intervals = z.record(z.string(), interval).describe('The 95% interval of each metric');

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
