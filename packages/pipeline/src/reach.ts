import { loadAlsModel } from '@halfstep/als';
import { InputError } from '@halfstep/errors';
import { checkModelDestination } from '@halfstep/model';
import { isServerUrl } from '@halfstep/storage';
import { findFiles, isOwnStream, withTable, Workspace } from '@halfstep/tables';
import { checkJobSpares, inputsOf } from './job/job-inputs.ts';
import { LIVE, type Job } from './job/job-schema.ts';
import { idsOf } from './stages/cleaning.ts';
import { preparePublishing } from './stages/publishing.ts';
import type { Destination } from './stages/stages.ts';

/** Checks that every source and destination of a job can be reached. It reads too little to tell if there are rows. */
export async function checkReach(
  job: Job,
  { out, overwrite }: Destination,
  signal?: AbortSignal,
): Promise<void> {
  if (out !== undefined) await checkModelDestination(out, { overwrite });
  await checkJobSpares(job, { out });
  for (const [key, input] of Object.entries(inputsOf(job))) {
    const source = input instanceof Object && 'source' in input ? input.source : input;
    if (typeof source === 'string' && isOwnStream(source))
      throw new InputError(
        'UNSUPPORTED_SOURCE',
        `The driver cannot read your pipe. Save the rows of ${key} to a file that it can reach.`,
      );
  }
  await Workspace.use({ signal }, async (workspace) => {
    for (const table of [job.interactions, job.users, job.items, job.evaluate?.test]) {
      if (typeof table?.source !== 'string') continue;
      if (isServerUrl(table.source))
        await withTable(workspace, table.source, { ...table, limit: 1 }, async () => undefined);
      else await findFiles(workspace, table.source);
    }
    await idsOf(workspace, job.clean.blockUsers, 'users');
    await idsOf(workspace, job.clean.blockItems, 'items');
    if (job.publish) await preparePublishing(workspace, job.publish);
  });
  if (job.warmStart !== undefined && job.warmStart !== LIVE) await loadAlsModel(job.warmStart);
}
