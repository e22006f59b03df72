import { checkFolderSpares, checkSinksSpare, type NamedInputs } from '@halfstep/tables';
import { valuesTried } from '../tune/search-plan.ts';
import { parseJobKey, type JobText } from './job-file.ts';
import type { Job } from './job-schema.ts';
import { destinationsOf } from './outputs.ts';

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

/** In place of each variable that is not set, such as a source's password, this has the variable's name. */
const LENIENT_ENV: NodeJS.ProcessEnv = new Proxy(
  {},
  {
    getOwnPropertyDescriptor: () => ({ configurable: true }),
    get: (_, name) => process.env[String(name)] ?? String(name),
  },
);

/** The keys of a job that name its inputs, as far as each can be read. A rollback must not fail for their sake. */
export async function readInputKeys(text: JobText): Promise<Job> {
  const read = async (key: keyof Job): Promise<[string, unknown]> => [
    key,
    await parseJobKey(text, key)
      .catch(() => parseJobKey(text, key, { env: LENIENT_ENV }))
      .catch(() => undefined),
  ];
  const keys = ['interactions', 'users', 'items', 'evaluate', 'clean', 'tune'] as const;
  const job = Object.fromEntries(await Promise.all(keys.map(read))) as Partial<Job>;
  return { ...job, clean: job.clean ?? {} } as Job;
}

/** Refuses a job that would write over what it reads, or publish into the folder of its model. */
export async function checkJobSpares(
  job: Job,
  { out, text }: { out?: string; text?: JobText },
): Promise<void> {
  const inputs = { ...inputsOf(job), 'the job file': text?.path };
  const sinks = destinationsOf(job.publish);
  await checkSinksSpare(sinks, inputs);
  if (out === undefined) return;
  await checkFolderSpares(out, inputs);
  for (const sink of sinks) await checkFolderSpares(out, { 'publish.to': sink });
}
