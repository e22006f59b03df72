import { counted, formatNumber } from '@halfstep/errors';
import { explain, type Explanation } from '@halfstep/serving';
import { examples, MODEL_HELP, type AddCommand } from '../context.ts';
import { wholeNumber } from '../flags.ts';
import { drawTable, paragraphs, printable } from '../text/table.ts';

export const addExplain: AddCommand = (program, context) => {
  program
    .command('explain')
    .description("break a score into what each item of the user's history, or each feature, adds")
    .argument('<model>', MODEL_HELP)
    .requiredOption('--user <id>', 'the user, by id or name')
    .requiredOption('--item <id>', 'the item, by id or name')
    .option(
      '-n, --top <count>',
      'rows of the table before the rest are summed; CSV and JSON have all',
      wholeNumber('-n'),
      10,
    )
    .addHelpText('after', examples('explain model --user 42 --item 318'))
    .action(async (folder: string, { user, item, top }: { user: string; item: string; top: number }) => {
      const explanation = await explain(await context.openModel(folder), user, item);
      const rows = explanation.contributions.map((contribution) => ({ ...contribution }));
      await context.output.report({ json: explanation, rows, text: () => describe(explanation, top) });
    });
};

function describe({ user, item, label, score, contributions }: Explanation, top: number): string {
  const largest = new Set(
    contributions
      .toSorted((left, right) => Math.abs(right.contribution) - Math.abs(left.contribution))
      .slice(0, top),
  );
  const rest = contributions.filter((term) => !largest.has(term));
  const isByFeature = contributions.some(({ value }) => value !== undefined);
  const rows = contributions
    .filter((term) => largest.has(term))
    .map((term) =>
      isByFeature
        ? [term.contribution, term.label ?? `(${term.kind})`, term.value]
        : [term.contribution, term.item ?? `(${term.kind})`, term.rating, term.label],
    );
  if (rest.length > 0)
    rows.push([rest.reduce((sum, term) => sum + term.contribution, 0), `(${counted(rest.length, 'other')})`]);
  return paragraphs(
    printable(
      `User ${user} scores item ${item}${label ? ` (${label})` : ''} at ${formatNumber(score)}, the sum of:`,
    ),
    drawTable(['contribution', ...(isByFeature ? ['feature', 'value'] : ['item', 'rating', ''])], rows),
  );
}
