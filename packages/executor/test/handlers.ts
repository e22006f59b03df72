import { InputError } from '../../errors/src/index.ts';
import { serveTasks } from '../src/index.ts';
import { shuffleTasks } from '../src/shuffle/scatter.ts';

serveTasks({
  echo: ({ blocks }) => blocks.given,
  scale({ params, matrices, output }) {
    output.set(matrices.given.map((value) => value * (params as number)));
    return {};
  },
  sumRows({ params, blocks, matrices }) {
    const width = params as number;
    let sum = 0;
    for (const row of blocks.selection.rows)
      for (const value of matrices.given.subarray(row * width, (row + 1) * width)) sum += value;
    return { sum: Float64Array.of(sum) };
  },
  halve({ blocks, outputs, borrow }) {
    const halves = borrow(Int32Array, blocks.given.a.length);
    halves.set(blocks.given.a.map((value) => value / 2));
    outputs.halves = { halves };
    return { first: halves.subarray(0, 1) };
  },
  ...shuffleTasks,
  refuse() {
    throw new InputError('REFUSED', 'Not this one.');
  },
  exit: () => process.exit(3),
});
