import type { Block } from '@halfstep/executor';
import type { IdDictionary } from '@halfstep/interactions';
import type { SparseRows, TopK } from '@halfstep/kernel';
import type { Likes } from '../likes.ts';
import type { RankerSettings } from '../settings.ts';

/** All that was known at the cut-off. Users and items are rows of the two dictionaries. */
export interface SourceData {
  readonly users: IdDictionary;
  /** The catalogue, which includes items that nobody has taken. */
  readonly items: IdDictionary;
  /** Each user's items rated above 0, ascending. */
  readonly liked: SparseRows;
  /** For each item, the number of users who rated it, or in implicit feedback rated it above 0. */
  readonly popularity: Float32Array;
  /** Seconds from each entry of `liked` to the cut-off, if the rows have times. */
  readonly ages?: Int32Array;
  /** A byte for each item: 0 if it is never recommended. */
  readonly eligible: Uint8Array;
  /** The ALS factors of the items, row after row; zeros for an item with no rows. */
  readonly factors: Float32Array;
  /** How often each item has each word, category and tag. */
  readonly terms?: Block;
  readonly settings: RankerSettings;
}

/** Some users to find candidates for. Every member has a row for each. */
export interface UserBatch {
  /** −1 for someone known only by a history. */
  readonly users: Int32Array;
  readonly liked: SparseRows;
  /** The newest of `liked`, newest first. */
  readonly recent: SparseRows;
  readonly factors: Float32Array;
}

export interface Wanted {
  readonly k: number;
  /** For each user, the items to leave out, ascending. */
  readonly exclude: SparseRows;
  /** A byte for each item; 0 leaves it out. */
  readonly allowed: Uint8Array;
}

export interface SourceSearch {
  /** `k` places for each user, best first; −1 in those that it cannot fill. */
  top(wanted: Wanted): TopK;
  /** A finite score for each entry, whichever source proposed it. */
  score(candidates: SparseRows): Float32Array;
}

/** One way to find items for users. Both steps must give the same result every time. */
export interface CandidateSource<State extends Block = Block> {
  readonly name: string;
  /** Runs for each cut-off, and when a model is loaded. */
  fit(data: SourceData): State | Promise<State>;
  open(state: State, batch: UserBatch, settings: RankerSettings): SourceSearch;
}

/** What the built-in sources are fitted from. Reading `liked`, `ages` or `factors` brings all of it into memory. */
export type BuiltInData = SourceData & { readonly likes: Likes };
