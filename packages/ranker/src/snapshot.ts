import type { Block } from '@halfstep/executor';
import type { FactorModel, Vocabulary } from '@halfstep/model';
import { memoryBudget, PagedRows, runEnd, sharedArray, type PagedArray } from '@halfstep/resources';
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

/** The model's history in the rows of the catalogue, which keeps their order. */
export function historyInCatalogue({ als: { items, history }, catalogue }: Snapshot): PagedRows {
  if (items.ids.size === catalogue.ids.size) return history;
  return new PagedRows(
    history.offsets,
    history.columns.through(items.ids.indicesIn(catalogue.ids)),
    history.values,
  );
}

/** Likewise the item factors, with zeros for an item that has no rows. */
export function factorsInCatalogue({ als: { items, width }, catalogue }: Snapshot): Float32Array {
  const rows = items.ids.indicesIn(catalogue.ids);
  memoryBudget.clearFor(4 * catalogue.ids.size * width);
  const factors = sharedArray(Float32Array, catalogue.ids.size * width);
  for (let start = 0, end; start < rows.length; start = end) {
    end = runEnd(rows, start);
    items.factors.values.readInto(
      start * width,
      factors.subarray(rows[start] * width, (rows[start] + end - start) * width),
    );
  }
  return factors;
}
