import { z } from 'zod';

/** An `Interval`, as stored files and the API hold it. */
export const intervalSchema = z.object({
  low: z.number(),
  high: z.number(),
  standardError: z.number(),
  users: z.int(),
});

export const differenceSchema = intervalSchema.extend({
  value: z.number(),
  verdict: z.enum(['better', 'worse', 'unclear']),
});
