import { z } from 'zod';

/** An `Interval`, as stored files hold it. */
export const intervalSchema = z.object({
  low: z.number(),
  high: z.number(),
  standardError: z.number(),
  users: z.int(),
});
