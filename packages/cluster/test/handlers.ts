import { existsSync } from 'node:fs';
import { serveTasks } from '@halfstep/executor';

serveTasks({
  echo: ({ blocks }) => blocks.given ?? {},
  fill({ params, output }) {
    output.fill(params as number);
    return {};
  },
  sumRuns({ params, blocks, matrices }) {
    const { runs } = blocks.selection;
    let sum = 0;
    for (let run = 0; run < runs.length; run += 2)
      for (const value of matrices.given.subarray(runs[run] * params, runs[run + 1] * params)) sum += value;
    return { sum: Float64Array.of(sum) };
  },
  /** Computes until the test makes the file. */
  hold({ params }) {
    while (!existsSync(params as string)) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
    return {};
  },
  crash() {
    process.kill(process.pid, 'SIGKILL');
    return {};
  },
});
