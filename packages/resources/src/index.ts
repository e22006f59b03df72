export { machineCores } from './cores.ts';
export { explainScratchError, requireDisk, scratchFull } from './disk.ts';
export { readAt, writeAt } from './file-io.ts';
export { collectGarbage } from './garbage.ts';
export { memoryBudget, withLimits, type Limits } from './limits.ts';
export { capFor, GARBAGE_BYTES, MemoryBudget, WORTH, type Claim, type Resident } from './memory-budget.ts';
export { LEAST_CAP_BYTES, machineBytes, MB, resolveMemoryCap, sizeFlag } from './memory-cap.ts';
export { hasDeadOwner, ownedName } from './owner.ts';
export { defaultHome, ScratchFolder, scratchRoot } from './scratch.ts';
export { paddedBytes, SpillFile, SpillWriter, withPadding, type Extent } from './spill-file.ts';

export { Cached } from './cached.ts';
export { PagedArray, type Page } from './paged-array.ts';
export { gatherRows, PagedMatrix } from './paged-matrix.ts';
export { PagedRows, runEnd, type RowBlock } from './paged-rows.ts';
export { Spool } from './spool.ts';
export {
  ARRAY_TYPES,
  copyBytes,
  MAX_ARRAY_LENGTH,
  sharedArray,
  toShared,
  typeOfArray,
  type ArrayType,
  type NumberArray,
} from './typed-arrays.ts';
