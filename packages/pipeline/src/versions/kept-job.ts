import { existsSync } from 'node:fs';
import { InputError } from '@halfstep/errors';
import { z } from 'zod';
import { readJobText, type JobText } from '../job/job-file.ts';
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

export function canRecover({ text, path }: KeptJob): boolean {
  return text !== undefined || (path !== undefined && existsSync(path));
}

export async function recoverJob(name: string, kept: KeptJob, fallback?: JobText): Promise<JobText> {
  const { data: whole } = jobTextSchema.safeParse(kept);
  if (whole) return whole;
  if (fallback) return fallback;
  if (kept.path !== undefined && existsSync(kept.path))
    return { ...(await readJobText(kept.path, kept.conf)), confFolder: kept.confFolder };
  throw new InputError(
    'JOB_NOT_KEPT',
    `The job of ${name} was not kept, as it came with no file or had a secret written out. Name its file with --job, and write secrets as \${NAME}.`,
  );
}
