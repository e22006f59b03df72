// Runs a whole job on movies with and without a cap, and holds --dry-run's estimate against each peak: memory/capped [CAP]
import { writeFileSync } from 'node:fs';
import type { Estimate, RunRecord } from '../../pipeline/src/index.ts';
import { halfstep, median, scratchPath, workloadFile, type Measured } from '../harness/processes.mts';
import { describeStages, digestOf, megabytes } from './figures.mts';

const [cap = '800m'] = process.argv.slice(2);
const ROUNDS = 2;
const [job, model, top] = ['job.json', 'model', 'top.csv'].map(scratchPath);
writeFileSync(
  job,
  JSON.stringify({
    interactions: workloadFile('movies'),
    clean: { minUserCount: 5, minItemCount: 5 },
    split: { by: 'random' },
    als: { rank: 64 },
    evaluate: { metrics: ['rmse', 'ndcg@10'] },
    publish: { to: top, top: 10 },
  }),
);

const limits = [[], ['--memory', cap]];
const runs = limits.map((): Measured<RunRecord>[] => []);
const digests = new Set<string>();
for (let round = 0; round < ROUNDS; round++) {
  for (const [side, flags] of limits.entries()) {
    runs[side].push(halfstep<RunRecord>(['submit', job, '--out', model, '--overwrite', ...flags]));
    digests.add(JSON.stringify([digestOf(model), digestOf(top), runs[side][round].result.evaluation]));
  }
}
if (digests.size !== 1) throw new Error('The models, scores or lists differ.');

const seconds = runs.map((each) => median(each.map((run) => run.seconds)));
for (const [side, flags] of limits.entries()) {
  const { memoryBytes, diskBytes } = halfstep<Estimate>(['submit', job, '--dry-run', ...flags]).result;
  const peak = Math.max(...runs[side].map((run) => run.peakBytes));
  console.log(
    `${flags[1] ?? 'no cap'}: ${seconds[side].toFixed(1)} s, peak ${megabytes(peak)}, estimate ${megabytes(memoryBytes)} and ${megabytes(diskBytes)} of disk; ${describeStages(runs[side][0].result)}`,
  );
}
console.log(`The same bits, in ${(seconds[1] / seconds[0]).toFixed(2)} times the time`);
