import { counted, formatCount } from '@halfstep/errors';
import { loadWarnings } from '@halfstep/pipeline';
import { predict, readRowsFor } from '@halfstep/serving';
import { examples, MODEL_HELP, type AddCommand } from '../context.ts';
import { addOutFlags, checkOut, deliver, type OutFlags } from '../list-flags.ts';
import { SOURCE_HELP, sourceFlags } from '../source-flags.ts';
import { describeLoad } from '../text/load-text.ts';

export const addPredict: AddCommand = (program, context) => {
  const command = program
    .command('predict')
    .description('score each (user, item) row of a source, in its order')
    .argument('<model>', MODEL_HELP)
    .argument('<source>', SOURCE_HELP)
    .option(
      '--cold-start-strategy <nan|drop>',
      "what becomes of a row with an unknown user or item (default: the model's)",
    )
    .addHelpText(
      'after',
      examples(
        'predict model pairs.csv',
        'predict model pairs.csv --cold-start-strategy drop --out scores.parquet',
      ),
    );
  const flags = sourceFlags(addOutFlags(command));
  command.action(async (folder: string, source: string, given: OutFlags & { coldStartStrategy?: string }) => {
    const { interactions } = flags.jobFor(source);
    const model = await context.openModel(folder);
    await checkOut(given, { 'the source': interactions }, context);
    const { rows, report } = await readRowsFor(model, { ...interactions, pairsOnly: true }, context.signal);
    context.note(describeLoad(report)[0]);
    loadWarnings(report).forEach(context.warn);
    const { table, coldRows } = predict(model, rows, given.coldStartStrategy);
    if (coldRows > 0)
      context.warn(
        `No prediction for ${formatCount(coldRows)} of ${counted(rows.user.length, 'row')}, whose user or item is blank or unknown to the model.`,
      );
    await deliver(table, given, context);
  });
};
