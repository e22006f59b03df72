import { z } from 'zod';

/** As in Spark, the name may be written in any letter case. */
export const coldStartSchema = z
  .string()
  .toLowerCase()
  .pipe(z.enum(['nan', 'drop']));
