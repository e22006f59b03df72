import type { IdDictionary } from '@halfstep/data';

/** Row r holds `columns` from `offsets[r]` up to `offsets[r + 1]`, ascending. */
export interface ItemsByUser {
  readonly offsets: Int32Array;
  readonly columns: Int32Array;
}

export interface TopItemsBatch {
  /** The user rows of this batch, in the order asked. */
  readonly queries: Int32Array;
  readonly k: number;
  /** `k` item rows for each query, best first, −1 where unfilled. */
  readonly rows: Int32Array;
  readonly scores: Float32Array;
  /** Other lists for the same users, laid out like `rows`, to be scored beside the model's. */
  readonly rivals?: Readonly<Record<string, Int32Array>>;
  /** The items that each list was chosen from, in any order. */
  readonly candidates?: ItemsByUser;
}

/** What evaluation needs of a model. Users and items are rows of its dictionaries. */
export interface Scorer {
  readonly users: IdDictionary;
  readonly items: IdDictionary;
  /** Each user's training items. */
  readonly seen: ItemsByUser;
  /** A byte for each item: 0 if the model never recommends it. */
  readonly eligible?: Uint8Array;
  predictRows(users: Int32Array, items: Int32Array): Float32Array;
  topItems(users: Int32Array, k: number, options: { includeSeen: boolean }): AsyncIterable<TopItemsBatch>;
}
