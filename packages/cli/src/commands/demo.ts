import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Model } from '@halfstep/model';
import { checkJob, runJob } from '@halfstep/pipeline';
import { recommend, trainingHistory } from '@halfstep/serving';
import { collectRows, type Cell } from '@halfstep/tables';
import { examples, type AddCommand, type Context } from '../context.ts';
import { writeDemoData } from '../demo/write-demo-data.ts';
import { wholeNumber } from '../flags.ts';
import { Output } from '../output.ts';
import { runHere } from '../run-here.ts';
import { describeRanker } from '../text/ranker-text.ts';
import { describeEvaluation } from '../text/evaluation-text.ts';
import { drawTable, paragraphs } from '../text/table.ts';

interface DemoFlags {
  readonly seed: number;
  readonly users: number;
  readonly keep?: string;
}

/** Enough stars to show a taste, and few enough to read. */
const SHOWN_STARS = 8;

export const addDemo: AddCommand = (program, context) => {
  program
    .command('demo')
    .description('run the whole two-stage job on generated GitHub-like data')
    .option('--seed <number>', 'seed of the generated data', wholeNumber('--seed', 0), 0)
    .option('--users <count>', 'how many users to generate', wholeNumber('--users'), 2000)
    .option('--keep <folder>', 'keep the generated files and the model in this folder')
    .addHelpText('after', examples('demo', 'demo --keep demo'))
    .action(async (flags: DemoFlags) => {
      const folder = flags.keep ?? (await mkdtemp(join(tmpdir(), 'halfstep-demo-')));
      try {
        await runDemo(context, folder, flags);
      } finally {
        if (flags.keep === undefined) await rm(folder, { recursive: true, force: true });
      }
    });
};

async function runDemo(context: Context, folder: string, flags: DemoFlags): Promise<void> {
  context.note('Generating GitHub-like users, repos and stars. None of them is real.');
  const files = await writeDemoData(folder, flags);
  const job = checkJob({
    interactions: files.stars,
    users: { source: files.users, labelCol: 'login', text: ['bio'] },
    items: {
      source: files.repos,
      labelCol: 'full_name',
      text: ['description'],
      categorical: ['language'],
      list: ['topics'],
    },
    clean: { minItemCount: 2, minUserCount: 2 },
    split: { by: 'user' },
    als: { rank: 32, regParam: 0.3, alpha: 8 },
    ranker: { candidates: 50, maxUsers: 1000 },
    evaluate: { metrics: ['ndcg@30', 'recall@30', 'hitRate@10'] },
  });
  const out = flags.keep === undefined ? undefined : join(folder, 'model');
  const { result: model, record } = await runHere(context, runJob, job, {
    out,
    overwrite: true,
    fallbackName: 'demo',
    keepRecord: out !== undefined,
  });
  const user = exampleUser(model);
  const [id, login] = [model.users.ids.id(user), model.users.labels?.get(user)];
  const starred = trainingHistory(model, user).map(({ label }) => label);
  const recommendations = await collectRows(recommend(model, [{ user: id }], { n: 10 }));
  const text = (): string =>
    paragraphs(
      record.ranker && `\n${describeRanker(record.ranker)}`,
      'Scores on held-out stars (generated data)',
      record.evaluation && describeEvaluation(record.evaluation),
      drawTable(
        [`${login} starred`],
        starred.map((name) => [`  ${name}`]),
      ),
      drawTable(
        ['', `Recommended for ${login}`, 'score', 'proposed by'],
        recommendations.map(({ rank, label, score, source }): Cell[] => [rank, label, score, source]),
      ),
      out
        ? `The data and the model are in ${folder}. Try: halfstep recommend ${out} --user ${login}`
        : 'With your own data: halfstep train ratings.csv --out model',
    );
  // The demo is for reading, so a pipe gets the text too unless a format is asked for.
  await new Output(context.flags.format ?? 'table', context.signal).report({
    json: { generated: true, ...record, example: { user: id, login, starred, recommendations } },
    rows: recommendations,
    text,
  });
}

function exampleUser({ history }: Model): number {
  const distance = (user: number): number => Math.abs(history.lengthOf(user) - SHOWN_STARS);
  let best = 0;
  for (let user = 1; user < history.rowCount; user++) if (distance(user) < distance(best)) best = user;
  return best;
}
