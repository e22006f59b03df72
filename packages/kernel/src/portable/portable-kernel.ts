import { indexCandidates } from './candidate-index.ts';
import type { Kernel } from '../kernel.ts';
import { decompose } from './decompose.ts';
import { dots } from './dots.ts';
import { gram } from './gram.ts';
import { skipGram } from './skip-gram.ts';
import { solveRows } from './solve-rows.ts';
import { sparseTopK } from './sparse-top.ts';
import { topK } from './top-k.ts';

/** The native kernel's algorithms in plain TypeScript, with float64 arithmetic throughout. */
export const portableKernel: Kernel = {
  name: 'portable',
  gram,
  decompose,
  solveRows,
  dots,
  indexCandidates,
  topK,
  sparseTopK,
  skipGram,
};
