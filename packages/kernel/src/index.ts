export type * from './kernel.ts';
export { MAX_RANK } from './checks.ts';
export { availableKernels, kernelWarning, loadKernel, prepareForGathers } from './load.ts';
export { packageRoot } from './package-root.ts';
export { rowOf } from './sparse-rows.ts';
