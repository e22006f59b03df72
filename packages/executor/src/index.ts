export { BlockLostError } from './block-lost.ts';
export type * from './contracts.ts';
