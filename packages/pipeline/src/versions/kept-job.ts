import { z } from 'zod';
import type { JobText } from '../job/job-file.ts';
import { holdsSecret } from '../job/secrets.ts';

export const jobTextSchema = z.object({
  text: z.string(),
  file: z.string(),
  path: z.string().optional(),
  folder: z.string(),
  conf: z.array(z.string()).readonly().optional(),
  confFolder: z.string().optional(),
});

export const keptJobSchema = jobTextSchema.partial();
export type KeptJob = z.output<typeof keptJobSchema>;

/** What a version keeps of its job, to republish by. Text with a secret written out is left where it came from. */
export function keptJob(given: JobText | undefined): KeptJob {
  if (!given || given.conf?.some(holdsSecret)) return {};
  return holdsSecret(given.text) ? { ...given, text: undefined } : given;
}
