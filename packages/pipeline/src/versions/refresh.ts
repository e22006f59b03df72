import { formatCount, InputError } from '@halfstep/errors';
import { loadLabels } from '@halfstep/interactions';
import type { Roles } from '@halfstep/ranker';
import { checkAnyAllowed, loadModel, saveRefreshed } from '@halfstep/serving';
import { Workspace } from '@halfstep/tables';
import { buildCatalogue } from '../catalogue/build-catalogue.ts';
import { readItemTable } from '../catalogue/item-table.ts';
import { rulesOf } from '../catalogue/rules.ts';
import { parseJobKey, type JobText } from '../job/job-file.ts';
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

/** A table that has lost more of the model's items than it has kept was most likely cut short. */
const LEAST_LISTED_SHARE = 0.5;

export interface RefreshOptions {
  /** The job to read if the version's own could not be kept. */
  readonly fallbackJob?: JobText;
  readonly signal?: AbortSignal;
}

/**
 * Reads the live version's items table and lists again, and keeps them for whoever loads it. A failure changes nothing.
 * Returns the warnings.
 */
export async function refreshCatalogue(
  store: VersionStore,
  live: Live,
  { fallbackJob, signal }: RefreshOptions,
): Promise<string[]> {
  const warnings: string[] = [];
  const kept = store.get(live.version).refresh?.job ?? {};
  const text = await recoverJob(store.name, kept, fallbackJob);
  const model = await loadModel(store.modelFolder(live.version));
  const [settings, { reading, lastTime }] = [await parseJobKey(text, 'items'), model.parts];
  if (!settings || !reading)
    throw new InputError('BAD_SETTING', `The job of ${store.name} no longer has items. Run it again.`);
  const listsJob =
    live.lists === undefined ? text : await recoverJob(store.name, givenLists(store, live).job ?? {});
  // The service need not have the variables of the destinations, which a refresh does not touch.
  const publish = await parseJobKey(listsJob, 'publish', { without: Object.keys(NO_OUTPUTS) });
  const lists = publish && (await listsOfKeptJob(store, publish, signal));
  const facets = Object.keys(lists?.maxPer ?? {});
  const table = { ...settings, preferredIdCol: model.columns?.itemCol };
  const { catalogue, listed } = await Workspace.use({ signal }, async (workspace) => {
    const { labels, report } = await loadLabels(workspace, table, 'items');
    const read = await readItemTable(workspace, table, { facets, found: reading.roles as Roles });
    warnings.push(...report.warnings, ...read.warnings);
    return buildCatalogue(model.base, read, {
      ...{
        facets,
        signal,
        isRefresh: true,
        dropped: new Set(reading.dropped),
        labels: report.columns.label && labels,
      },
      // The cut-off moves on with the clock, so that `created_at <= __cutoff` lets new items in.
      cutoff: lastTime === undefined ? undefined : lastTime / 1000 + Date.now() - reading.readAt,
    });
  });
  if (listed < LEAST_LISTED_SHARE * (reading.listed ?? 1))
    throw new InputError(
      'NO_MATCHING_IDS',
      `The items table has ${listed === 0 ? 'none' : `only ${formatCount(listed)}`} of the model's items, under half of what it had for the run. Check that it is whole, and its column of ids. If it is right, run the job again.`,
    );
  if (!catalogue.eligible.includes(1))
    throw new InputError('NOTHING_ALLOWED', 'items.where is now true of none of the items. Check the table.');
  const offering = {
    catalogue,
    rules: lists && rulesOf(catalogue.items, lists, (message) => warnings.push(message)),
  };
  checkAnyAllowed(model.with(offering).eligible, 'item');
  await saveRefreshed(model, offering, refreshedFolder(store, live), signal);
  return warnings;
}
