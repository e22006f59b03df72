import { checkJob, loadWarnings } from '@halfstep/pipeline';
import { evaluateModel, loadModel, metricWarnings, overlapWarnings, readRowsFor } from '@halfstep/serving';
import { Option } from 'commander';
import { examples, type AddCommand } from '../context.ts';
import { collect } from '../flags.ts';
import { SOURCE_HELP, sourceFlags } from '../source-flags.ts';
import { describeLoad } from '../text/load-text.ts';
import { describeEvaluation } from '../text/run-text.ts';

export const addEvaluate: AddCommand = (program, context) => {
  const command = program
    .command('evaluate')
    .description('score a model on held-out rows, beside a baseline')
    .argument('<model>', 'a model folder')
    .argument('<source>', SOURCE_HELP)
    .option(
      '--metric <names>',
      'from rmse, mse, mae, r2, map, and ndcg, map, precision, recall, hitRate or coverage with @K',
      collect,
    )
    .addOption(new Option('--metrics <names>').argParser(collect).hideHelp())
    .addHelpText(
      'after',
      examples('evaluate model test.csv', 'evaluate model test.csv --metric ndcg@30,recall@20,rmse'),
    );
  const flags = sourceFlags(command).add('Scoring', 'evaluate', ['includeSeen', 'relevantFrom', 'coldUsers']);
  command.action(
    async (folder: string, source: string, { metric = [], metrics = [] }: Record<string, string[]>) => {
      const settings = flags.settings();
      const names = [...metric, ...metrics];
      const job = checkJob(
        {
          interactions: { ...settings.interactions, source },
          evaluate: { ...settings.evaluate, metrics: names.length > 0 ? names.join() : undefined },
        },
        (path) => (path[1] === 'metrics' ? '--metric' : flags.nameOf(path)),
      );
      const model = await loadModel(folder);
      const test = await readRowsFor(model, job.interactions, context.signal);
      describeLoad(test.report).forEach(context.note);
      loadWarnings(test.report).forEach(context.warn);
      metricWarnings(model.params.implicitPrefs, job.evaluate?.metrics).forEach(context.warn);
      const evaluation = await context.withSession('evaluate', (session) =>
        evaluateModel(model, test, job.evaluate ?? {}, session),
      );
      overlapWarnings(evaluation).forEach(context.warn);
      const { metrics: scores, baseline, sources, ...counts } = evaluation;
      const baselineColumns = Object.fromEntries(
        Object.entries(baseline).map(([name, value]) => [`baseline.${name}`, value]),
      );
      await context.output.report({
        json: { ...scores, baseline, sources, ...counts },
        rows: [{ ...scores, ...baselineColumns, ...counts }],
        text: () => describeEvaluation(evaluation),
      });
    },
  );
};
