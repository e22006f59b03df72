import { existsSync } from 'node:fs';
import { serveTasks } from '@halfstep/executor';

serveTasks({
  echo: ({ blocks }) => blocks.given ?? {},
  copy({ blocks, outputs }) {
    outputs.copy = blocks.given;
    return {};
  },
  fill({ params, output }) {
    output.fill(params as number);
    return {};
  },
  sumRows({ params, blocks, matrices }) {
    let sum = 0;
    for (const row of blocks.selection.rows)
      for (const value of matrices.given.subarray(row * params, (row + 1) * params)) sum += value;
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
