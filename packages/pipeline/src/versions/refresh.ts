import { InputError } from '@halfstep/errors';
import { loadLabels } from '@halfstep/interactions';
import type { Roles } from '@halfstep/ranker';
import { checkAnyAllowed, loadModel, saveRefreshed } from '@halfstep/serving';
import { Workspace } from '@halfstep/tables';
import { buildCatalogue } from '../catalogue/build-catalogue.ts';
import { readItemTable } from '../catalogue/item-table.ts';
import { rulesOf, type Lists } from '../catalogue/rules.ts';
import { parseJobKey, type JobText } from '../job/job-file.ts';
import { LENIENT_ENV } from '../job/job-inputs.ts';
import type { Job } from '../job/job-schema.ts';
import { secondsOf } from '../job/refresh-interval.ts';
import { canRecover, keptJob, recoverJob } from './kept-job.ts';
import { givenLists, refreshedFolder, type Live } from './live-model.ts';
import { listsOfKeptJob } from './restored-lists.ts';
import type { VersionStore } from './version-store.ts';
import type { Version } from './version.ts';

/** What a version keeps, so that its items and lists can be read again. A job that came as an object is written out. */
export function refreshOf(
  { items, publish }: Job,
  text: JobText | undefined,
  warn: (message: string) => void,
): Version['refresh'] {
  if (items?.refresh === undefined) return undefined;
  const written = JSON.stringify({ items, publish: publish && { ...publish, ...NO_OUTPUTS } }).replaceAll(
    '${',
    () => '$${',
  );
  const job = keptJob(text ?? { text: written, file: 'the job', folder: process.cwd() });
  if (!canRecover(job))
    warn(
      'The job has a secret written out, and so is not kept. Unless it is scheduled, items.refresh will fail. Write secrets as ${NAME}, in a job file.',
    );
  return { seconds: secondsOf(items.refresh), job };
}

const NO_OUTPUTS = { to: undefined, similar: undefined, factors: undefined, fallback: undefined };

export interface RefreshOptions {
  /** The job to read if the version's own could not be kept. */
  readonly fallbackJob?: JobText;
  readonly signal?: AbortSignal;
}

/** Reads the live version's items table and lists again, and keeps them for whoever loads it. A failure changes nothing. */
export async function refreshCatalogue(
  store: VersionStore,
  live: Live,
  { fallbackJob, signal }: RefreshOptions,
): Promise<void> {
  const kept = store.get(live.version).refresh?.job ?? {};
  const text = await recoverJob(store.name, kept, fallbackJob);
  const model = await loadModel(store.modelFolder(live.version));
  const [settings, { reading, lastTime }] = [await parseJobKey(text, 'items'), model.parts];
  if (!settings || !reading)
    throw new InputError('BAD_SETTING', `The job of ${store.name} no longer has items. Run it again.`);
  const listsJob =
    live.lists === undefined ? text : await recoverJob(store.name, givenLists(store, live).job ?? {});
  const lists = await readListsAgain(store, listsJob, signal);
  const facets = Object.keys(lists?.maxPer ?? {});
  const table = { ...settings, preferredIdCol: model.columns?.itemCol };
  const { catalogue, unlisted } = await Workspace.use({ signal }, async (workspace) => {
    const { labels, report } = await loadLabels(workspace, table, 'items');
    return buildCatalogue(
      model.base,
      await readItemTable(workspace, table, { facets, found: reading.roles as Roles }),
      {
        ...{
          facets,
          signal,
          isRefresh: true,
          dropped: new Set(reading.dropped),
          labels: report.columns.label && labels,
        },
        // The cut-off moves on with the clock, so that `created_at <= __cutoff` lets new items in.
        cutoff: lastTime === undefined ? undefined : lastTime / 1000 + Date.now() - reading.readAt,
      },
    );
  });
  if (unlisted === (model.vectors ?? model).items.ids.size)
    throw new InputError(
      'NO_MATCHING_IDS',
      "The items table has none of the model's items. Check that it is whole, and its column of ids.",
    );
  if (!catalogue.eligible.includes(1))
    throw new InputError('NOTHING_ALLOWED', 'items.where is now true of none of the items. Check the table.');
  const offering = { catalogue, rules: lists && rulesOf(catalogue.items, lists) };
  checkAnyAllowed(model.with(offering).eligible, 'item');
  await saveRefreshed(model, offering, refreshedFolder(store, live), signal);
}

/** The service need not have the variables of the destinations, which a refresh does not touch. */
async function readListsAgain(
  store: VersionStore,
  text: JobText,
  signal?: AbortSignal,
): Promise<Lists | undefined> {
  const read = async (env?: NodeJS.ProcessEnv): Promise<Lists | undefined> => {
    const publish = await parseJobKey(text, 'publish', { env });
    return publish && listsOfKeptJob(store, publish, signal);
  };
  return read().catch((error: unknown) => {
    if (!(error instanceof InputError) || error.code !== 'UNSET_VARIABLE') throw error;
    return read(LENIENT_ENV).catch(() => Promise.reject(error));
  });
}
