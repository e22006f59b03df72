// Measures ALS on real data: quality [ranking] [bias] [warm]
import { readFileSync, writeFileSync } from 'node:fs';
import { SeededRandom } from '../../kernel/src/index.ts';
import type { JobSettings, RunRecord } from '../../sdk/src/index.ts';
import { halfstep, realData, scratchPath } from '../harness/processes.mts';

function submit(job: JobSettings, ...flags: string[]): RunRecord & { seconds: number } {
  writeFileSync(scratchPath('job.json'), JSON.stringify(job));
  const { result, seconds } = halfstep<RunRecord>(['submit', scratchPath('job.json'), ...flags]);
  return { ...result, seconds };
}

function show(name: string, { evaluation, tuning, seconds }: ReturnType<typeof submit>): void {
  const [[metric, score]] = Object.entries(evaluation?.metrics ?? {});
  const chosen = tuning ? ` with ${JSON.stringify(tuning.trials[0].params)}` : '';
  console.log(
    `${name}: ${metric} ${score.toFixed(4)} (baseline ${evaluation?.baseline[metric].toFixed(4)})${chosen}, ${seconds.toFixed(1)} s`,
  );
}

const published = (set: string, metric: string): JobSettings => ({
  interactions: realData(`${set}/train.csv*`),
  evaluate: { test: realData(`${set}/test.csv*`), metrics: [metric] },
});
const stars = published('github-stars', 'ndcg@30');
const starsAls = { rank: 32, alpha: 3, regParam: 0.3, maxIter: 12 };

function ranking(): void {
  show('github-stars', submit({ ...stars, als: starsAls }));
  show(
    'github-stars, the Albedo settings',
    submit({ ...stars, als: { rank: 50, alpha: 40, regParam: 0.5, maxIter: 22 } }),
  );
  show('github-stars, tune: auto', submit({ ...stars, tune: 'auto' }));
  show(
    'citeulike-t',
    submit({ ...published('citeulike-t', 'recall@50'), als: { rank: 128, alpha: 100, regParam: 3 } }),
  );
  show(
    'gowalla',
    submit({ ...published('gowalla', 'recall@20'), als: { rank: 256, alpha: 30, regParam: 1 } }),
  );
}

/** Each kind of model gets the same grid, and is chosen on validation rows. */
function bias(): void {
  const grid = {
    'als.rank': [10, 50, 100],
    'als.regParam': [0.05, 0.1, 0.15, 0.2],
    'als.regOffset': [0, 0.001, 0.005],
  };
  for (const hasBias of [false, true]) {
    const job = {
      interactions: realData('movielens-small/ratings.csv'),
      split: { by: 'random' },
      tune: { grid },
    } as const;
    show(
      `movielens-small, bias ${hasBias}`,
      submit({ ...job, als: { bias: hasBias, maxIter: 20 }, evaluate: { metrics: ['rmse'] } }),
    );
  }
}

/** Yesterday's rows lack about 2% of today's: some whole users and items, and some rows at random. */
function yesterday(lines: string[]): string[] {
  const random = new SeededRandom(1);
  const isNew = new Map<string, boolean>();
  const drawn = (key: string): boolean =>
    isNew.get(key) ?? (isNew.set(key, random.chance(0.005)).get(key) as boolean);
  return lines.filter((line) => {
    const [user, item] = line.split(',');
    return !drawn(`user ${user}`) && !drawn(`item ${item}`) && !random.chance(0.0135);
  });
}

function warm(): void {
  for (const [file, als] of [
    ['github-stars/train.csv', { ...starsAls, maxIter: 15 }],
    ['movielens-small/ratings.csv', { rank: 10, maxIter: 15 }],
  ] as const) {
    const [header, ...lines] = readFileSync(realData(file), 'utf8').trim().split(/\r?\n/);
    const earlierLines = yesterday(lines);
    writeFileSync(scratchPath('yesterday.csv'), [header, ...earlierLines].join('\n'));
    const earlier = submit(
      { interactions: scratchPath('yesterday.csv'), als },
      '--out',
      scratchPath('earlier'),
      '--overwrite',
    );
    const cold = submit({ interactions: realData(file), als });
    const warm = submit({ interactions: realData(file), als, warmStart: scratchPath('earlier') });
    const target = cold.iterations[als.maxIter - 1].loss;
    const reached = warm.iterations.findIndex(({ loss }) => loss <= target) + 1;
    const added = (side: 'users' | 'items'): number =>
      Number(cold.counts?.[side]) - Number(earlier.counts?.[side]);
    console.log(
      `${file}: after ${(100 * (lines.length / earlierLines.length - 1)).toFixed(1)}% more rows, ${added('users')} new users and ${added('items')} new items, ` +
        `a warm start reaches the loss of ${als.maxIter} cold iterations (${target.toFixed(4)}) ${reached > 0 ? `in ${reached}` : 'never'}`,
    );
  }
}

const asked = process.argv.slice(2);
for (const [name, measure] of Object.entries({ ranking, bias, warm }))
  if (asked.length === 0 || asked.includes(name)) measure();
