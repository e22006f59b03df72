import { checkJob, inspect, loadWarnings, type Inspection } from '@halfstep/sdk/internal';
import { examples, type AddCommand } from '../context.ts';
import { SOURCE_HELP, sourceFlags } from '../source-flags.ts';
import { describeLoad } from '../text/load-text.ts';
import { drawTable, paragraphs, printable } from '../text/table.ts';

export const addInspect: AddCommand = (program, context) => {
  const command = program
    .command('inspect')
    .description('take a first look at a source')
    .argument('<source>', SOURCE_HELP)
    .addHelpText('after', examples('inspect ratings.csv'));
  const flags = sourceFlags(command);
  command.action(async (source: string) => {
    const job = checkJob({ interactions: { ...flags.settings().interactions, source } }, flags.nameOf);
    const inspection = await inspect(job, context.signal);
    const { interactions, users, items, repeatedPairs, density, load } = inspection;
    if (context.output.format !== 'table') describeLoad(load).forEach(context.note);
    loadWarnings(load).forEach(context.warn);
    await context.output.report({
      json: inspection,
      rows: [{ interactions, users, items, repeatedPairs, density }],
      text: () => describe(inspection),
    });
  });
};

function describe({ load, interactions, users, items, userDegrees, itemDegrees }: Inspection): string {
  const top = (noun: string, degrees: typeof userDegrees): string =>
    drawTable(
      [noun, 'degree'],
      degrees.top.map(({ id, degree }) => [id, degree]),
    );
  return paragraphs(
    printable(describeLoad(load).join('\n')),
    drawTable([], Object.entries({ interactions, users, items })),
    top('top users', userDegrees),
    top('top items', itemDegrees),
  );
}
