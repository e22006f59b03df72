import type { Block } from '@halfstep/executor';
import { factorsAmong, type FactorModel, type Vocabulary } from '@halfstep/model';
import { memoryBudget, sharedArray, type PagedArray } from '@halfstep/resources';
import type { Plan } from './plan.ts';
import type { TextBlocks } from './profiles/texts.ts';

export interface SnapshotBlocks extends TextBlocks {
  /** Which items may be recommended, and the age of each liked pair. */
  readonly known: { readonly eligible: Uint8Array; readonly ages?: PagedArray<Int32Array> };
  readonly users: Block;
  readonly items: Block;
}

/** All that the first stage knows at one cut-off. A model stores this, and fits its sources from it. */
export interface Snapshot {
  readonly plan: Plan;
  readonly als: FactorModel;
  /** The items of `als`, and those known only from their table. */
  readonly catalogue: Vocabulary;
  readonly blocks: SnapshotBlocks;
  /** Set for weights of format version 1, whose popularity ignored ratings of 0 or less in explicit data too. */
  readonly countsLikesOnly?: boolean;
}

/** The item factors in the rows of the catalogue, with zeros for an item that has no rows. */
export function factorsInCatalogue({ als, catalogue }: Snapshot): Float32Array {
  const { values } = factorsAmong(als, { items: catalogue });
  memoryBudget.clearFor(values.byteLength);
  const factors = sharedArray(Float32Array, values.length);
  values.readInto(0, factors);
  return factors;
}
