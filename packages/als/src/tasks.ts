import type { Block, TaskHandler, TaskInput } from '@halfstep/executor';
import { sortTasks } from '@halfstep/interactions';
import { expandValues, loadKernel, type Spectrum } from '@halfstep/kernel';
import type { Equation } from './equation.ts';
import { drawFromHashes, type StartShape } from './fit/id-start.ts';
import { partitionTasks, type RatingBlock } from './fit/partition-tasks.ts';

export type GramBlock = { readonly gram: Float64Array } & (Spectrum | Record<never, never>);

export type SolvedBlock = {
  /** Loss, penalty, singular rows and first overflowing row, as in `SolveSummary`. */
  readonly summary: Float64Array;
  /** Of the solved rows; empty for explicit ratings. */
  readonly gram: Float64Array;
};

export type StartParams = StartShape & { readonly wantsGram: boolean };

function startBlock({ params, blocks, output }: TaskInput): Pick<SolvedBlock, 'gram'> {
  const start = params as StartParams;
  drawFromHashes(blocks.ids.hashes as Int32Array, start, output);
  return { gram: start.wantsGram ? loadKernel().gram(output, start.width) : new Float64Array(0) };
}

function solveBlock({ params, blocks, matrices, output, borrow }: TaskInput): SolvedBlock {
  const kernel = loadKernel();
  const { alpha, ...equation } = params as Equation & { sourceCount: number };
  const { offsets, columns, values: compact } = blocks.ratings as RatingBlock;
  const values = expandValues(compact, columns.length, borrow);
  const { source, previous } = matrices;
  const implicit = alpha === undefined ? undefined : { alpha, ...gramTerms(blocks.gram) };
  const solved = kernel.solveRows(
    { ...equation, offsets, columns, values, source, previous, implicit },
    output,
  );
  return {
    summary: Float64Array.of(solved.loss, solved.penalty, solved.singularRows, solved.overflowRow),
    gram: implicit ? kernel.gram(output, equation.rank) : new Float64Array(0),
  };
}

function gramTerms(block: Block): { gram: Float64Array; spectrum?: Spectrum } {
  const { gram, ...spectrum } = block as GramBlock;
  return 'eigenvalues' in spectrum ? { gram, spectrum } : { gram };
}

export const alsTasks = {
  ...sortTasks,
  ...partitionTasks,
  'als.start': startBlock,
  'als.solve': solveBlock,
} satisfies Record<string, TaskHandler>;
