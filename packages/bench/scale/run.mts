// Trains on the stars workload at ten times its size, locally and on two workers, beside its usual size.
import { rmSync } from 'node:fs';
import type { RunRecord } from '../../sdk/src/index.ts';
import { halfstep, median, scratchPath, workloadFile } from '../harness/processes.mts';

const SCALE = 10;
const settings = ['--implicit-prefs', '--rank', '50', '--alpha', '40', '--max-iter', '15'];

function train(master: string, scale: number): Record<string, number> {
  const model = scratchPath('model');
  rmSync(model, { recursive: true, force: true });
  const args = ['train', workloadFile('stars', scale), '--out', model, '--master', master, ...settings];
  const { result, seconds, peakBytes, childrenPeakBytes } = halfstep<RunRecord>(args);
  console.log(`${master}, scale ${scale}: ${JSON.stringify(result.counts)}`);
  return {
    'whole process, s': seconds,
    'iteration, s': median(result.iterations.map((each) => each.seconds)),
    "driver's peak, MB": peakBytes / 2 ** 20,
    'with those of workers and Redis, MB': (peakBytes + childrenPeakBytes) / 2 ** 20,
  };
}

for (const master of process.argv.length > 2 ? process.argv.slice(2) : ['local[2]', 'local-cluster[2,1]']) {
  // One short run can fall wholly within a slow spell of the machine, and flatter the ratio.
  const [first, second, large, third] = [1, 1, SCALE, 1].map((scale) => train(master, scale));
  for (const [measure, scaled] of Object.entries(large)) {
    const usual = median([first, second, third].map((small) => small[measure]));
    console.log(
      `${master}, ${measure}: ${usual.toPrecision(4)} and ${scaled.toPrecision(4)}, ${(scaled / usual).toFixed(1)}×`,
    );
  }
}
