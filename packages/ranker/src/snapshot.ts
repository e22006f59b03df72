import { sharedArray, type Block } from '@halfstep/executor';
import type { SparseRows } from '@halfstep/kernel';
import type { Embedding, FactorModel, Vocabulary } from '@halfstep/model';
import type { Plan } from './plan.ts';
import type { TextBlocks } from './profiles/texts.ts';

export interface SnapshotBlocks extends TextBlocks {
  /** Which items may be recommended, and the age of each liked pair. */
  readonly known: { readonly eligible: Uint8Array; readonly ages?: Int32Array };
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

/** The model's items and history in the rows of the catalogue, which keeps their order. */
export function inCatalogueRows({ als, catalogue }: Snapshot): {
  items: Embedding;
  history: Required<SparseRows>;
} {
  const { items, history, width } = als;
  const rows = items.ids.indicesIn(catalogue.ids);
  const factors = sharedArray(Float32Array, catalogue.ids.size * width);
  rows.forEach((row, from) =>
    factors.set(items.factors.subarray(from * width, (from + 1) * width), row * width),
  );
  return {
    items: { ...catalogue, factors },
    history: { ...history, columns: history.columns.map((item) => rows[item]) },
  };
}
