import { Labels, type AlsModel, type ModelSide, type SideName } from '@halfstep/als';
import {
  labelsFor,
  loadEncodedInteractions,
  loadInteractions,
  loadLabels,
  type EncodedInteractions,
  type Interactions,
  type LabelReport,
  type LoadedInteractions,
  type LoadReport,
} from '@halfstep/data';
import { formatCount } from '@halfstep/errors';
import type { Job } from '../job/job-schema.ts';
import { loadRankerInputs, type RankerInputs } from './ranker-inputs.ts';
import { report, warn, type Run } from './run.ts';

/** Rows that nothing will clean or split, and so need no table. */
export interface EncodedRows extends Pick<Interactions, 'workspace' | 'rowCount' | 'hasRating'> {
  readonly encoded: EncodedInteractions;
}

/** Everything that a job reads, so that a fault in any of it shows before the long work starts. */
export interface Inputs<Rows = Interactions> {
  readonly loaded: Rows;
  readonly labels: LoadedInteractions['labels'];
  readonly columns: NonNullable<AlsModel['columns']>;
  /** From `evaluate.test`. */
  readonly test?: Interactions;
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
  const { encoded, hasRating, ...rest } = await loadEncodedInteractions(workspace, job.interactions, {
    withTime,
  });
  return withOtherInputs(run, job, { workspace, rowCount: encoded.user.length, hasRating, encoded }, rest);
}

async function withOtherInputs<Rows>(
  run: Run,
  job: Job,
  loaded: Rows,
  { report: load, ...flat }: Pick<LoadedInteractions, 'report' | 'labels'>,
): Promise<Inputs<Rows>> {
  report(run, { load });
  for (const message of loadWarnings(load)) warn(run, message);
  const columns = { userCol: load.columns.user.name, itemCol: load.columns.item.name };

  const labels = { ...flat.labels };
  const tables: Partial<Record<SideName, LabelReport>> = {};
  for (const [side, preferredIdCol] of [
    ['users', columns.userCol],
    ['items', columns.itemCol],
  ] as const) {
    const table = job[side];
    if (!table) continue;
    const read = await loadLabels(run.workspace, { ...table, preferredIdCol }, side);
    if (read.report.columns.label) labels[side] = read.labels;
    tables[side] = read.report;
    report(run, { tables: { ...tables } });
    for (const message of read.report.warnings) warn(run, message);
  }

  if (!job.evaluate?.test) return { loaded, labels, columns };
  const test = await loadInteractions(run.workspace, {
    eventCol: job.interactions.eventCol,
    ...job.evaluate.test,
    preferredColumns: columns,
  });
  for (const message of loadWarnings(test.report)) warn(run, message);
  return { loaded, labels, columns, test: test.interactions };
}

/** The reader's own warnings, and a count of every row that it left out. */
export function loadWarnings({ source, rows, badRows, warnings }: LoadReport): string[] {
  const skipped = (count: number): string =>
    `Skipped ${formatCount(count)} of the ${formatCount(rows.read)} rows of ${source}`;
  const example = badRows.length > 0 ? ` The first: ${badRows[0].place}: ${badRows[0].problem}` : '';
  return [
    ...warnings,
    ...(rows.blankIds > 0 ? [`${skipped(rows.blankIds)} for a blank user or item.`] : []),
    ...(rows.bad > 0 ? [`${skipped(rows.bad)} as bad.${example}`] : []),
  ];
}

/** The model with what the inputs say of its users, items and columns. */
export async function withNames(model: AlsModel, { labels, columns }: Inputs<unknown>): Promise<AlsModel> {
  const named = async (side: SideName): Promise<ModelSide> => {
    const table = labels[side];
    return table
      ? { ...model[side], labels: Labels.of(await labelsFor(table, model[side].ids)) }
      : model[side];
  };
  return model.with({ users: await named('users'), items: await named('items'), columns });
}
