import { AlsModel } from '@halfstep/als';
import { counted, formatCount, InputError, quoteValue } from '@halfstep/errors';
import {
  Labels,
  labelsFor,
  loadEncodedInteractions,
  loadInteractions,
  loadLabels,
  matchLabels,
  type Interactions,
  type LabelMatch,
  type LoadedInteractions,
  type LoadReport,
} from '@halfstep/interactions';
import type { Embedding } from '@halfstep/model';
import type { ProfileTable } from '@halfstep/ranker';
import type { Side } from '@halfstep/tables';
import { checkHasText, needsItemTable, readItemTable } from '../catalogue/item-table.ts';
import type { Job } from '../job/job-schema.ts';
import type { TableReport } from '../records/events.ts';
import { checkFeedback } from './feedback.ts';
import { loadRankerInputs, type RankerInputs } from './ranker-inputs.ts';
import type { EncodedRows } from './rows.ts';
import { report, warn, type Run } from './run.ts';

/** Everything that a job reads, so that a fault in any of it shows before the long work starts. */
export interface Inputs<Rows = Interactions> {
  readonly loaded: Rows;
  readonly labels: LoadedInteractions['labels'];
  readonly columns: NonNullable<AlsModel['columns']>;
  /** From `evaluate.test`. */
  readonly test?: Interactions;
  /** With the time at which it was read. */
  readonly itemTable?: { readonly table: ProfileTable; readonly readAt: number };
  readonly ranker?: RankerInputs;
}

export async function loadInputs(run: Run, job: Job): Promise<Inputs> {
  const { interactions, ...rest } = await loadInteractions(run.workspace, job.interactions);
  const inputs = await withOtherInputs(run, job, interactions, rest);
  return { ...inputs, ranker: await loadRankerInputs(run, job, inputs) };
}

export async function loadEncodedInputs(run: Run, job: Job): Promise<Inputs<EncodedRows>> {
  const { workspace } = run;
  const { duplicates, implicitPrefs } = job.als;
  const withTime = duplicates === undefined ? implicitPrefs !== true : duplicates === 'latest';
  const { encoded, hasRating, lastTime, ...rest } = await loadEncodedInteractions(
    workspace,
    job.interactions,
    {
      withTime,
      onProgress: run.progress,
    },
  );
  return withOtherInputs(
    run,
    job,
    { workspace, rowCount: encoded.user.length, hasRating, encoded, lastTime },
    rest,
  );
}

async function withOtherInputs<Rows extends Interactions | EncodedRows>(
  run: Run,
  job: Job,
  loaded: Rows,
  { report: load, ...flat }: Pick<LoadedInteractions, 'report' | 'labels'>,
): Promise<Inputs<Rows>> {
  report(run, { load });
  for (const message of loadWarnings(load)) warn(run, message);
  for (const message of await checkFeedback(job, loaded, load)) warn(run, message);
  const columns = { userCol: load.columns.user.name, itemCol: load.columns.item.name };

  const labels = { ...flat.labels };
  const tables: Partial<Record<Side, TableReport>> = {};
  for (const [side, preferredIdCol] of [
    ['users', columns.userCol],
    ['items', columns.itemCol],
  ] as const) {
    const table = job[side];
    if (!table) continue;
    const read = await loadLabels(run.workspace, { ...table, preferredIdCol }, side);
    tables[side] = read.report;
    for (const message of read.report.warnings) warn(run, message);
    if (!read.report.columns.label) continue;
    labels[side] = read.labels;
    const match = await matchLabels(read.labels, idsIn(loaded, side));
    tables[side] = { ...read.report, matched: { ids: match.ids, named: match.named } };
    if (match.named < match.ids / 2) warn(run, fewNamesWarning(side, read.report, match));
  }
  if (job.users || job.items) report(run, { tables });
  const itemTable = await loadItemTable(run, job, columns.itemCol);

  if (!job.evaluate?.test) return { loaded, labels, columns, itemTable };
  const test = await loadInteractions(run.workspace, {
    eventCol: job.interactions.eventCol,
    ...job.evaluate.test,
    preferredColumns: columns,
  });
  for (const message of loadWarnings(test.report)) warn(run, message);
  return { loaded, labels, columns, itemTable, test: test.interactions };
}

async function loadItemTable(run: Run, job: Job, preferredIdCol: string): Promise<Inputs['itemTable']> {
  if (!job.items) return undefined;
  const readAt = Date.now();
  const reading = {
    keepAll: !!run.extensions.stages?.items,
    facets: Object.keys(job.publish?.maxPer ?? {}),
    unlessTooLarge: job.ranker ? undefined : 'give a table with fewer columns',
  };
  const table = await readItemTable(run.workspace, { ...job.items, preferredIdCol }, reading).catch(
    (error: unknown) => {
      // The first release read only the names for such a job, so no fault in the rest may stop it.
      if (!(error instanceof InputError) || needsItemTable(job)) throw error;
      warn(run, `The model keeps only the items' names, and so has no filters and no text. ${error.message}`);
    },
  );
  if (!table) return undefined;
  for (const message of table.warnings) warn(run, message);
  checkHasText(job, table);
  return { table, readAt };
}

function idsIn(rows: Interactions | EncodedRows, side: Side): Parameters<typeof matchLabels>[1] {
  if ('encoded' in rows) return rows.encoded[side];
  return `SELECT "${side.slice(0, -1)}" AS id FROM ${rows.table}`;
}

function fewNamesWarning(
  side: Side,
  { source, columns }: TableReport,
  { ids, named, examples: { unnamed, labelled = '' } }: LabelMatch,
): string {
  return (
    `${source} names ${named === 0 ? 'none' : `only ${formatCount(named)}`} of the ${counted(ids, side.slice(0, -1))}. ` +
    `Its column ${quoteValue(columns.id.name)} holds ids such as ${quoteValue(labelled)}, and it has no name for ${quoteValue(unnamed)}. ` +
    `Check the table, or choose its column of ids with ${side}.idCol.`
  );
}

/** The reader's own warnings, and a count of every row that it left out. */
export function loadWarnings({ source, rows, badRows, warnings }: LoadReport): string[] {
  const skipped = (count: number): string =>
    `Skipped ${formatCount(count)} of the ${counted(rows.read, 'row')} of ${source}`;
  const example = badRows.length > 0 ? ` The first: ${badRows[0].place}: ${badRows[0].problem}` : '';
  return [
    ...warnings,
    ...(rows.blankIds > 0 ? [`${skipped(rows.blankIds)} for a blank user or item.`] : []),
    ...(rows.bad > 0 ? [`${skipped(rows.bad)} as bad.${example}`] : []),
  ];
}

/** The model with what the inputs say of its users, items and columns. */
export async function withNames(model: AlsModel, { labels, columns }: Inputs<unknown>): Promise<AlsModel> {
  const named = async (side: Side): Promise<Embedding> => {
    const table = labels[side];
    return table
      ? { ...model[side], labels: Labels.of(await labelsFor(table, model[side].ids)) }
      : model[side];
  };
  return new AlsModel({ ...model, users: await named('users'), items: await named('items'), columns });
}
