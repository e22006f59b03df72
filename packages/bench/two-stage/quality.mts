// Scores `ranker: {}` beside each source on public data: [SET…] [--validation] [--ranker JSON]
import { parseArgs } from 'node:util';
import { submit, type Evaluation, type JobSettings } from '@halfstep/sdk';
import { realData, scratchPath } from '../harness/processes.mts';

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: { validation: { type: 'boolean' }, ranker: { type: 'string', default: '{}' } },
});

/** With --validation the test file is not read, and a fifth of each user's training rows stands in for it. */
function published(set: string, ending: string, metric: string): JobSettings {
  const test = realData(`${set}/test.${ending}`);
  return {
    interactions: realData(`${set}/train.${ending}`),
    ...(flags.validation
      ? { split: { by: 'user' }, evaluate: { metrics: [metric] } }
      : { evaluate: { metrics: [metric], test } }),
  };
}

/** ALS is tuned on the training rows first. With --validation the last fifth of the rows is dropped. */
async function movielens(): Promise<JobSettings> {
  const job: JobSettings = {
    interactions: { source: realData('movielens-small/ratings.csv'), ratingCol: '' },
    ...(flags.validation && { clean: { asOf: '2016-03-21' } }),
    split: { by: 'time' },
    evaluate: { metrics: ['ndcg@30'] },
  };
  const { rank, alpha, regParam } = (await submit({ ...job, tune: 'auto' }, options)).model.params;
  return { ...job, als: { rank, alpha, regParam }, items: realData('movielens-small/movies.csv') };
}

const SETS: Record<string, () => JobSettings | Promise<JobSettings>> = {
  'citeulike-t': () => ({
    ...published('citeulike-t', 'csv', 'recall@50'),
    items: realData('citeulike-t/articles.csv.gz'),
    als: { rank: 128, alpha: 100, regParam: 3 },
  }),
  'github-stars': () => ({
    ...published('github-stars', 'csv', 'ndcg@30'),
    items: realData('github-stars/repos.csv'),
    als: { rank: 32, alpha: 3, regParam: 0.3 },
  }),
  gowalla: () => ({
    ...published('gowalla', 'csv.gz', 'recall@20'),
    als: { rank: 256, alpha: 30, regParam: 1 },
  }),
  'movielens-time': movielens,
};

const options = { home: scratchPath('home'), onWarning: () => undefined };
for (const set of positionals.length > 0 ? positionals : Object.keys(SETS)) {
  if (!SETS[set]) throw new Error(`There is no set ${set}. The sets are ${Object.keys(SETS).join(', ')}.`);
  const { record, model } = await submit(
    { ...(await SETS[set]()), ranker: JSON.parse(flags.ranker) },
    options,
  );
  const { sources = {}, candidateRecall, scoredUsers, metrics } = record.evaluation as Evaluation;
  const [metric] = Object.keys(metrics);
  const { rank, alpha, regParam } = model.params;
  const scores = Object.entries(sources).map(([name, values]) => `${name} ${values[metric].toFixed(4)}`);
  console.log(`${set}, ${metric} on ${scoredUsers} ${flags.validation ? 'validation' : 'test'} users`);
  console.log(`  ALS rank ${rank}, alpha ${alpha}, regParam ${regParam}`);
  console.log(`  ${scores.join(', ')}`);
  console.log(`  served ${metrics[metric].toFixed(4)}, candidate recall ${candidateRecall?.toFixed(3)}`);
}
