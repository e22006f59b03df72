import { checkFolderSpares, checkSinksSpare, type NamedInputs } from '@halfstep/tables';
import { valuesTried } from '../tune/search-plan.ts';
import type { JobText } from './job-file.ts';
import type { Job } from './job-schema.ts';

/** The tables and lists that a job reads from files and servers. */
export function inputsOf(job: Job): NamedInputs {
  const { interactions, users, items, evaluate, publish } = job;
  const tables = Object.entries({ interactions, users, items, 'evaluate.test': evaluate?.test });
  const blockLists = (['blockUsers', 'blockItems'] as const).flatMap((key) =>
    [...new Set([job.clean[key], ...valuesTried(job, 'clean', key)])]
      .filter((list) => list !== undefined)
      .map((list, at) => [`clean.${key}${at > 0 ? ` [${at}]` : ''}`, list]),
  );
  return {
    ...Object.fromEntries([
      ...tables.filter(([, table]) => typeof table?.source === 'string'),
      ...blockLists,
    ]),
    'publish.allow': publish?.allow,
    'publish.block': publish?.block,
  };
}

/** Refuses a job that would write over what it reads, or publish into the folder of its model. */
export async function checkJobSpares(
  job: Job,
  { out, text }: { out?: string; text?: JobText },
): Promise<void> {
  const inputs = { ...inputsOf(job), 'the job file': text?.path };
  const sinks = job.publish?.to ?? [];
  await checkSinksSpare(sinks, inputs);
  if (out === undefined) return;
  await checkFolderSpares(out, inputs);
  for (const sink of sinks) await checkFolderSpares(out, { 'publish.to': sink });
}
