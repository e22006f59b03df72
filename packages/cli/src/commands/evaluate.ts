import type { Evaluation } from '@halfstep/evaluation';
import { checkJob, columnFields, loadWarnings } from '@halfstep/pipeline';
import {
  compareModels,
  evaluateModel,
  metricWarnings,
  overlapWarnings,
  readRowsFor,
  scaleWarnings,
} from '@halfstep/serving';
import { Option } from 'commander';
import { comparisonReport } from '../comparison-report.ts';
import { examples, MODEL_HELP, type AddCommand } from '../context.ts';
import { collect } from '../flags.ts';
import { SOURCE_HELP, sourceFlags } from '../source-flags.ts';
import { describeEvaluation } from '../text/evaluation-text.ts';
import { describeLoad } from '../text/load-text.ts';

export const addEvaluate: AddCommand = (program, context) => {
  const command = program
    .command('evaluate')
    .description('score a model on held-out rows, beside a baseline')
    .argument('<model>', MODEL_HELP)
    .argument('<source>', SOURCE_HELP)
    .option(
      '--metric <names>',
      'from rmse, mse, mae, r2, map, and ndcg, map, precision, recall, hitRate or coverage with @K',
      collect,
    )
    .option('--against <model>', 'compare it with this model instead, on the same users')
    .addOption(new Option('--metrics <names>').argParser(collect).hideHelp())
    .addHelpText(
      'after',
      examples(
        'evaluate model test.csv',
        'evaluate model test.csv --metric ndcg@30,recall@20,rmse',
        'evaluate model test.csv --against other-model',
      ),
    );
  const flags = sourceFlags(command, [...Object.keys(columnFields), 'eventCol']).add('Scoring', 'evaluate', [
    'includeSeen',
    'relevantFrom',
    'coldUsers',
  ]);
  command.action(
    async (
      folder: string,
      source: string,
      { metric = [], metrics = [], against }: { metric?: string[]; metrics?: string[]; against?: string },
    ) => {
      const settings = flags.settings();
      const names = [...metric, ...metrics];
      const job = checkJob(
        {
          interactions: { ...settings.interactions, source },
          evaluate: { ...settings.evaluate, metrics: names.length > 0 ? names.join() : undefined },
        },
        (path) => (path[1] === 'metrics' ? '--metric' : flags.nameOf(path)),
      );
      const model = await context.openModel(folder);
      const other = against === undefined ? undefined : await context.openModel(against);
      const test = await readRowsFor(model, job.interactions, context.signal);
      describeLoad(test.report).forEach(context.note);
      loadWarnings(test.report).forEach(context.warn);
      metricWarnings(model.params.implicitPrefs, job.evaluate?.metrics).forEach(context.warn);
      if (other && against !== undefined) {
        scaleWarnings([model, other]).forEach(context.warn);
        const comparison = await context.withSession('evaluate', (session) =>
          compareModels([model, other], test, job.evaluate ?? {}, session),
        );
        return context.output.report(comparisonReport(comparison, [folder, against]));
      }
      const evaluation = await context.withSession('evaluate', (session) =>
        evaluateModel(model, test, job.evaluate ?? {}, session),
      );
      overlapWarnings(evaluation).forEach(context.warn);
      const { metrics: scores, ...rest } = evaluation;
      await context.output.report({
        json: { ...scores, ...rest },
        rows: [csvRow(evaluation)],
        text: () => describeEvaluation(evaluation),
      });
    },
  );
};

/** The scores and the counts, and after them the intervals. */
function csvRow({ metrics, baseline, intervals = {}, ...rest }: Evaluation): Record<string, number> {
  return Object.fromEntries([
    ...Object.entries(metrics),
    ...Object.entries(baseline).map(([name, value]) => [`baseline.${name}`, value]),
    ...Object.entries(rest).filter(([, value]) => typeof value === 'number'),
    ...Object.entries(intervals).flatMap(([name, interval]) =>
      (['low', 'high', 'users'] as const).map((key) => [`${key}.${name}`, interval[key]]),
    ),
  ]);
}
