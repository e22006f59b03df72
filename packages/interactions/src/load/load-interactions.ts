import { formatCount, InputError, quoteValue } from '@halfstep/errors';
import {
  badRowError,
  emptySource,
  MAX_BAD_ROW_EXAMPLES,
  SKIP_REMEDY,
  withTable,
  type ReadOptions,
  type Side,
  type Source,
  type SourceTable,
  type Workspace,
} from '@halfstep/tables';
import { twinIdWarnings } from '../ids/twin-ids.ts';
import type { Interactions } from '../interactions.ts';
import { collectLabels, conflictWarnings, type LabelTable } from '../labels/label-table.ts';
import { chooseColumns, type ChosenColumns, type ColumnOptions } from './choose-columns.ts';
import { oddIdWarnings } from './id-sql.ts';
import type { LoadReport } from './load-report.ts';
import { detectDecimal } from './rating-sql.ts';
import { takeSample, type Sample } from './sample.ts';
import {
  BAD_RATING,
  BAD_TIME,
  countMatching,
  describeBadRows,
  HAS_IDS,
  stageRows,
  type Reading,
} from './staged-rows.ts';
import { checkTimeFormat, detectTimeFormat } from './time-sql.ts';

export interface LoadOptions
  extends Omit<ReadOptions, 'expectedColumns' | 'pickColumns' | 'keepsEmptyRows'>, ColumnOptions {
  readonly source: Source;
  /** `seconds`, `milliseconds`, `microseconds`, `nanoseconds`, `excel`, `day-first`, `month-first`, or a strptime pattern. */
  readonly timeFormat?: string;
}

export interface LoadedInteractions {
  readonly interactions: Interactions;
  /** From `userLabelCol` and `itemLabelCol`. */
  readonly labels: Readonly<Partial<Record<Side, LabelTable>>>;
  readonly report: LoadReport;
  /** Drops the table of interactions, but keeps the labels. Closing the workspace drops both. */
  readonly drop: () => Promise<void>;
}

export async function loadInteractions(
  workspace: Workspace,
  options: LoadOptions,
): Promise<LoadedInteractions> {
  if (options.timeFormat !== undefined) await checkTimeFormat(workspace, options.timeFormat);
  const expectedColumns = expectedColumnsOf(options);
  let choice: Choice | undefined;
  const pickColumns = async (firstRows: SourceTable): Promise<string[]> => {
    choice = await choose(workspace, firstRows, options);
    return [...new Set(Object.values(choice.chosen).map(({ name }) => name))];
  };
  const reading = { ...options, expectedColumns, pickColumns, keepsEmptyRows: options.pairsOnly };
  return withTable(workspace, options.source, reading, async (source) =>
    loadFrom(workspace, source, choice ?? (await choose(workspace, source, options)), options),
  );
}

/** The column names in the options. The CSV reader takes a line that holds them for the header. */
export function expectedColumnsOf(options: ColumnOptions): string[] {
  const { userCol, itemCol, ratingCol, timeCol, eventCol, basketCol, userLabelCol, itemLabelCol } = options;
  return [
    ...[userCol, itemCol, ratingCol, timeCol, eventCol, basketCol, userLabelCol, itemLabelCol],
    ...Object.values(options.preferredColumns ?? {}),
  ].filter((name) => typeof name === 'string');
}

/** Loads from a table that the caller has opened, which it must do with `expectedColumnsOf(options)`. */
export async function loadOpenedInteractions(
  workspace: Workspace,
  source: SourceTable,
  options: LoadOptions,
): Promise<LoadedInteractions> {
  if (options.timeFormat !== undefined) await checkTimeFormat(workspace, options.timeFormat);
  return loadFrom(workspace, source, await choose(workspace, source, options), options);
}

interface Choice {
  readonly chosen: ChosenColumns;
  readonly warnings: string[];
  readonly sample: Sample;
  readonly offered: SourceTable['columns'];
}

async function choose(workspace: Workspace, table: SourceTable, options: LoadOptions): Promise<Choice> {
  const sample = await takeSample(workspace, table);
  return { ...chooseColumns(table, sample, options), sample, offered: table.columns };
}

/** Unreadable times are an error only if the user asked for times. Otherwise they are a warning. */
function wantsTimes({ timeCol, timeFormat }: LoadOptions): boolean {
  return timeCol !== undefined || timeFormat !== undefined;
}

async function planReading(
  workspace: Workspace,
  source: SourceTable,
  { chosen, warnings, sample }: Choice,
  options: LoadOptions,
): Promise<{ reading: Reading; warnings: string[] }> {
  const { user, item, rating, time } = chosen;
  warnings.push(...[user, item].flatMap((column) => oddIdWarnings(column, sample(column.name))));
  const decimal =
    options.decimal ??
    (rating
      ? await detectDecimal(workspace, source, rating, sample(rating.name))
      : (source.detected.decimal ?? '.'));
  try {
    const timeFormat =
      time && (options.timeFormat ?? (await detectTimeFormat(workspace, source, time, sample(time.name))));
    return { reading: { columns: chosen, decimal, timeFormat }, warnings };
  } catch (error) {
    if (wantsTimes(options) || !(error instanceof InputError)) throw error;
    warnings.push(`No times were read. ${error.message}`);
    return { reading: { columns: { ...chosen, time: undefined }, decimal, timeFormat: undefined }, warnings };
  }
}

async function loadFrom(
  workspace: Workspace,
  source: SourceTable,
  choice: Choice,
  options: LoadOptions,
): Promise<LoadedInteractions> {
  const { reading, warnings } = await planReading(workspace, source, choice, options);
  const staged = await stageRows(
    workspace,
    source,
    { ...reading, keepsBlankIds: options.pairsOnly },
    choice.sample,
  );
  let { columns } = reading;
  const isBad = columns.time && wantsTimes(options) ? `(${BAD_RATING} OR ${BAD_TIME})` : BAD_RATING;
  const isKept = `${HAS_IDS} AND NOT ${isBad}`;
  const hasUnwantedBadTime = columns.time ? `${isKept} AND ${BAD_TIME}` : 'false';
  const [total, withIds, kept, badTimes] = await countMatching(workspace, staged, [
    'true',
    HAS_IDS,
    isKept,
    hasUnwantedBadTime,
  ]);

  const badValues = withIds - kept;
  const badRows =
    badValues === 0
      ? []
      : await describeBadRows(workspace, source, reading, staged, `${HAS_IDS} AND ${isBad}`);
  if (badValues > 0 && options.onBadRows !== 'skip') {
    throw badRowError(
      badRows[0],
      (badValues > 1 ? ` It is the first of ${formatCount(badValues)} bad rows.` : '') + SKIP_REMEDY,
    );
  }
  if (badTimes > 0) {
    const [{ place, problem }] = await describeBadRows(
      workspace,
      source,
      reading,
      staged,
      hasUnwantedBadTime,
    );
    warnings.push(
      `No times were read from the column ${quoteValue(columns.time?.name)}. ${place}: ${problem}`,
    );
    columns = { ...columns, time: undefined };
  }

  for (const role of ['user', 'item'] as const) {
    warnings.push(...(await twinIdWarnings(workspace, staged, role, columns[role].name)));
  }
  const labels: Partial<Record<Side, LabelTable>> = {};
  for (const [side, role] of [
    ['users', 'user'],
    ['items', 'item'],
  ] as const) {
    const column = columns[`${role}Label`];
    if (!column) continue;
    labels[side] = await collectLabels(
      workspace,
      `SELECT "${role}" AS id, ${role}Label AS label FROM ${staged}`,
    );
    warnings.push(...conflictWarnings(labels[side], column.name, source.name));
  }

  const { blankLines = 0, otherLines = 0, badRows: unsplit = 0, badRowExamples = [] } = source.leftOut ?? {};
  const report: LoadReport = {
    source: source.name,
    detected: {
      ...source.detected,
      ...(source.detected.decimal && { decimal: reading.decimal }),
      ...(columns.time && reading.timeFormat && { timeFormat: reading.timeFormat }),
    },
    ...reportColumns(choice.offered, columns),
    rows: {
      read: total + unsplit,
      kept,
      blankIds: total - withIds,
      bad: badValues + unsplit,
      blankLines,
      otherLines,
    },
    badRows: [...badRowExamples, ...badRows].slice(0, MAX_BAD_ROW_EXAMPLES),
    warnings: [...(source.warnings ?? []), ...warnings],
  };
  if (kept === 0) throw nothingKept(report);

  const [hasRating, hasTime, hasEvent, hasBasket] = [
    columns.rating,
    columns.time,
    columns.event,
    columns.basket,
  ].map(Boolean);
  const table = workspace.tableName('interactions');
  await workspace.run(`CREATE VIEW ${table} AS
    SELECT rowid AS position, "user", item, rating ${hasTime ? ', "time"' : ''} ${hasEvent ? ', event' : ''}
      ${hasBasket ? ', basket' : ''}
    FROM ${staged} ${kept < total ? `WHERE ${isKept}` : ''}`);
  return {
    interactions: {
      workspace,
      table,
      rowCount: kept,
      hasRating,
      hasTime,
      hasEvent,
      ...(hasBasket && { hasBasket }),
    },
    labels,
    report,
    drop: () => workspace.run(`DROP VIEW IF EXISTS ${table}; DROP TABLE IF EXISTS ${staged}`),
  };
}

function reportColumns(
  offered: SourceTable['columns'],
  chosen: ChosenColumns,
): Pick<LoadReport, 'columns' | 'unusedColumns'> {
  const used = (
    ['user', 'item', 'rating', 'time', 'event', 'basket', 'userLabel', 'itemLabel'] as const
  ).flatMap((role) => {
    const column = chosen[role];
    return column ? [[role, { name: column.name, chosenBy: column.chosenBy }] as const] : [];
  });
  return {
    columns: Object.fromEntries(used) as unknown as LoadReport['columns'],
    unusedColumns: offered
      .map(({ name }) => name)
      .filter((name) => !used.some(([, column]) => column.name === name)),
  };
}

function nothingKept({ source, rows, badRows }: LoadReport): InputError {
  if (rows.read === 0) return emptySource(source);
  const example = badRows.length > 0 ? ` ${badRows[0].place}: ${badRows[0].problem}` : '';
  return new InputError(
    'EMPTY_INPUT',
    `No row of ${source} can be used: ${formatCount(rows.blankIds)} with a blank user or item, ${formatCount(rows.bad)} bad.${example} Check the choice of columns.`,
  );
}
