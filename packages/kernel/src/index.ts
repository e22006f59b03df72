export type * from './kernel.ts';
export { MAX_RANK } from './checks.ts';
export { availableKernels, kernelWarning, loadKernel, preferHugePages } from './load.ts';
export { packageRoot } from './package-root.ts';
