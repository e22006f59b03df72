// Trains on the stars workload at ten times its size, locally and on two workers, beside its usual size.
import { rmSync } from 'node:fs';
import type { RunRecord } from '../../sdk/src/index.ts';
import { halfstep, median, scratchPath, workloadFile } from '../harness/processes.mts';

const SCALE = 10;
const settings = ['--implicit-prefs', '--rank', '50', '--alpha', '40', '--max-iter', '15'];

for (const master of process.argv.length > 2 ? process.argv.slice(2) : ['local[2]', 'local-cluster[2,1]']) {
  const [small, large] = [1, SCALE].map((scale) => {
    rmSync(scratchPath('model'), { recursive: true, force: true });
    const file = workloadFile('stars', scale);
    const { result, seconds, peakBytes, childrenPeakBytes } = halfstep<RunRecord>([
      'train',
      file,
      '--out',
      scratchPath('model'),
      '--master',
      master,
      ...settings,
    ]);
    console.log(`${master}, scale ${scale}: ${JSON.stringify(result.counts)}`);
    return {
      'whole process, s': seconds,
      'iteration, s': median(result.iterations.map((each) => each.seconds)),
      "driver's peak, MB": peakBytes / 2 ** 20,
      'with those of workers and Redis, MB': (peakBytes + childrenPeakBytes) / 2 ** 20,
    };
  });
  for (const [measure, value] of Object.entries(small)) {
    const scaled = large[measure as keyof typeof large];
    console.log(
      `${master}, ${measure}: ${value.toPrecision(3)} and ${scaled.toPrecision(4)}, ${(scaled / value).toFixed(1)}×`,
    );
  }
}
