import { inspect, inspectionViews, type Inspection } from '@halfstep/explore';
import { examples, type AddCommand } from '../context.ts';
import type { Report } from '../output.ts';
import { SOURCE_HELP, sourceFlags } from '../source-flags.ts';
import { describeLoad, describeReading } from '../text/load-text.ts';
import { paragraphs, printable } from '../text/table.ts';
import { drawViews } from '../text/view-text.ts';

const THRESHOLDS = [
  'minItemCount',
  'maxItemCount',
  'minUserCount',
  'maxUserCount',
  'untilStable',
  'minRating',
  'maxRating',
  'blockUsers',
  'blockItems',
  'asOf',
];

export const addInspect: AddCommand = (program, context) => {
  const command = program
    .command('inspect')
    .description('take a first look at any source: columns, degrees, outliers, and what cleaning would keep')
    .argument('<source>', SOURCE_HELP)
    .addHelpText(
      'after',
      examples(
        'inspect ratings.csv',
        'inspect ratings.csv --min-item-count 5 --max-user-count 2000',
        'inspect movies.csv',
      ),
    );
  const flags = sourceFlags(command).add('Cleaning to try', 'clean', THRESHOLDS);
  command.action(async (source: string) => {
    const inspection = await inspect(flags.jobFor(source), context.signal);
    const reading =
      inspection.note === undefined
        ? describeLoad(inspection.load)
        : [describeReading(inspection.rows, inspection), inspection.note];
    if (context.output.format !== 'table') reading.forEach(context.note);
    inspection.warnings.forEach(context.warn);
    await context.output.report({
      json: inspection,
      rows: csvRows(inspection),
      text: () => paragraphs(printable(reading.join('\n')), drawViews(inspectionViews(inspection))),
    });
  });
};

/** One row of counts for interactions, and a row for each column of any other table. */
function csvRows({
  note,
  columns,
  interactions,
  users,
  items,
  repeatedPairs,
  density,
  kept,
}: Inspection): Report['rows'] {
  if (note === undefined) {
    const after = kept && {
      keptInteractions: kept.interactions,
      keptUsers: kept.users,
      keptItems: kept.items,
    };
    return [{ interactions, users, items, repeatedPairs, density, ...after }];
  }
  return columns.map(({ name, kind, count, nulls, distinct, numbers, times, commonest }) => ({
    column: name,
    kind,
    count,
    nulls,
    distinct,
    mean: numbers?.mean,
    deviation: numbers?.deviation,
    min: numbers?.min ?? times?.earliest,
    p25: numbers?.quantiles.p25,
    p50: numbers?.quantiles.p50,
    p75: numbers?.quantiles.p75,
    max: numbers?.max ?? times?.latest,
    commonest: commonest.at(0)?.value,
  }));
}
