// Trains on ten times movies under --memory 2g, beside movies at its usual size with no cap: memory/tenfold [MASTER…]
import { rmSync } from 'node:fs';
import type { RunRecord } from '../../pipeline/src/index.ts';
import { halfstep, median, scratchPath, workloadFile, type Measured } from '../harness/processes.mts';
import { describeStages, digestOf, megabytes } from './figures.mts';

const SCALE = 10;
const settings = ['--implicit-prefs', '--rank', '64', '--alpha', '2', '--max-iter', '15'];
const model = scratchPath('model');
const digests = new Set<string>();

function train(master: string, scale: number): Measured<RunRecord> & { readonly nanoseconds: number } {
  rmSync(model, { recursive: true, force: true });
  const cap = scale > 1 ? ['--memory', '2g'] : [];
  const ran = halfstep<RunRecord>([
    'train',
    workloadFile('movies', scale),
    '--out',
    model,
    '--master',
    master,
    ...settings,
    ...cap,
  ]);
  if (scale > 1) digests.add(digestOf(model));
  return { ...ran, nanoseconds: (1e9 * ran.seconds) / (ran.result.counts?.interactions ?? NaN) };
}

for (const master of process.argv.length > 2
  ? process.argv.slice(2)
  : ['local[2]', 'local-cluster[2,1,2048]']) {
  // One short run can fall wholly within a slow spell of the machine, and flatter the ratio.
  const [first, second, large, third] = [1, 1, SCALE, 1].map((scale) => train(master, scale));
  const usual = median([first, second, third].map(({ nanoseconds }) => nanoseconds));
  console.log(
    `${master}: ${JSON.stringify(large.result.counts)} in ${large.seconds.toFixed(0)} s; ${describeStages(large.result)}`,
  );
  console.log(
    `  a rating: ${usual.toFixed(0)} ns and ${large.nanoseconds.toFixed(0)} ns, ratio ${(large.nanoseconds / usual).toFixed(2)}`,
  );
  console.log(
    `  peak: driver ${megabytes(large.peakBytes)}; ${large.childPeaks.map(megabytes).join(', ') || 'no other process'}`,
  );
}
if (digests.size !== 1) throw new Error('The models differ.');
