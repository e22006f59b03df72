import { exportSparkModel, importSparkModel } from '@halfstep/als';
import { counted } from '@halfstep/errors';
import { checkModelDestination, saveModel, type Model } from '@halfstep/model';
import { checkJob } from '@halfstep/pipeline';
import { examples, MODEL_HELP, type AddCommand } from '../context.ts';
import { JobFlags } from '../flags.ts';

interface ExchangeFlags {
  readonly out: string;
  readonly overwrite?: boolean;
}

export const addSparkExchange: AddCommand = (program, context) => {
  const sizeOf = ({ users, items }: Model): string =>
    `${counted(users.ids.size, 'user')} and ${counted(items.ids.size, 'item')}`;
  const importing = program
    .command('import')
    .description('convert an ALSModel that Spark saved')
    .argument('<folder>', 'the folder that model.save() wrote')
    .requiredOption('--out <model>', 'the folder to save the model in')
    .option('--overwrite', 'replace a model that is already there')
    .addHelpText(
      'after',
      examples(
        'import spark-model --out model',
        'import spark-model --out model --implicit-prefs --alpha 40',
      ),
    );
  const heading = 'Training settings, which Spark does not save and recommend --history needs';
  const flags = new JobFlags(importing).add(heading, 'als', [
    'implicitPrefs',
    'regParam',
    'alpha',
    'nonnegative',
  ]);
  importing.action(async (folder: string, { out, overwrite }: ExchangeFlags) => {
    const { als } = flags.settings();
    checkJob({ als, interactions: folder }, flags.nameOf);
    await checkModelDestination(out, { overwrite });
    const model = await importSparkModel(folder, als);
    await saveModel(model, out, { overwrite, signal: context.signal });
    context.note(`Imported ${sizeOf(model)} to ${out}`);
    if (model.lacksSettings)
      context.note('No training settings were given, so this model cannot answer recommend --history.');
  });

  program
    .command('export')
    .description("write a model for Spark's ALSModel.load")
    .argument('<model>', MODEL_HELP)
    .requiredOption('--out <folder>', "the folder to write Spark's model in")
    .option('--overwrite', 'replace a Spark model that is already there')
    .addHelpText('after', examples('export model --out spark-model'))
    .action(async (folder: string, { out, overwrite }: ExchangeFlags) => {
      const model = await context.openModel(folder);
      await exportSparkModel(model, out, { overwrite });
      context.note(`Exported ${sizeOf(model)} to ${out}`);
    });
};
