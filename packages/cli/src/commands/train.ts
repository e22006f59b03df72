import { columnFields, labelColumnFields, runJob } from '@halfstep/pipeline';
import { examples, type AddCommand } from '../context.ts';
import { usageError } from '../flags.ts';
import { runHere, runReport } from '../run-here.ts';
import { SOURCE_HELP, sourceFlags } from '../source-flags.ts';

export const addTrain: AddCommand = (program, context) => {
  const command = program
    .command('train')
    .description('fit a model to a source of ratings, clicks or stars')
    .argument('<source>', SOURCE_HELP)
    .requiredOption('--out <model>', 'the folder to save the model in')
    .option('--overwrite', 'replace a model that is already there')
    .addHelpText(
      'after',
      examples(
        'train ratings.csv --out model',
        'train stars.csv --out model --implicit-prefs --rank 50 --reg-param 0.5 --alpha 40',
        'train sales/ --out model --user-col CustomerID --item-col StockCode --rating-col Quantity',
      ),
    );
  const flags = sourceFlags(command, [
    ...Object.keys(columnFields),
    'eventCol',
    'basketCol',
    ...Object.keys(labelColumnFields),
  ])
    .add('Fitting', 'als')
    .add('Fitting', '', ['warmStart'])
    .add('Cleaning', 'clean')
    .add('Names', '', ['users', 'items']);
  command.action(async (source: string, { out, overwrite }: { out: string; overwrite?: boolean }) => {
    if (/\.ya?ml$/i.test(source))
      throw usageError(
        `${source} looks like a job, and train takes ratings. Run: halfstep submit ${source} --out ${out}`,
      );
    const job = flags.jobFor(source);
    const { record } = await runHere(context, runJob, job, { out, overwrite, fallbackName: 'train' });
    await context.output.report(runReport(record));
  });
};
