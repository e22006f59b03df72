import { InputError } from '../../errors/src/index.ts';
import { serveTasks } from '../src/index.ts';

serveTasks({
  echo: ({ blocks }) => blocks.given,
  scale({ params, matrices, output }) {
    output.set(matrices.given.map((value) => value * (params as number)));
    return {};
  },
  sumRuns({ params, blocks, matrices }) {
    const width = params as number;
    const { runs } = blocks.selection;
    let sum = 0;
    for (let run = 0; run < runs.length; run += 2) {
      for (const value of matrices.given.subarray(runs[run] * width, runs[run + 1] * width)) sum += value;
    }
    return { sum: Float64Array.of(sum) };
  },
  refuse() {
    throw new InputError('REFUSED', 'Not this one.');
  },
  exit: () => process.exit(3),
});
