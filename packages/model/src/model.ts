import type { Block, Session } from '@halfstep/executor';
import type { IdDictionary, Labels } from '@halfstep/interactions';
import type { SparseRows, TopBatch } from '@halfstep/kernel';
import type { PagedMatrix, PagedRows } from '@halfstep/resources';
import type { BundleParts } from '@halfstep/storage';

/** The users or the items of a model. Everything else refers to one by its row here. */
export interface Vocabulary {
  readonly ids: IdDictionary;
  readonly labels?: Labels;
}

/** The training settings that say how to read a rating, and what to do without one. */
export interface FeedbackParams {
  readonly implicitPrefs: boolean;
  readonly duplicates: 'sum' | 'latest' | 'keep';
  readonly coldStartStrategy: 'nan' | 'drop';
}

export interface TopOptions {
  /** Keep the pairs that the model was trained on. */
  readonly includeSeen?: boolean;
  /** A byte for each candidate; 0 leaves it out, and the next best takes its place. */
  readonly allowed?: Uint8Array;
  /** Asks a model that has `sources` for `bySource` and `candidates` as well. */
  readonly compare?: boolean;
  readonly session?: Session;
}

/** A limit on how many items of one group a list may have. An item may be in several groups, or in none. */
export interface Quota {
  readonly most: number;
  /** Each item's groups, and each group's items. */
  readonly groups: SparseRows;
  readonly members: SparseRows;
}

export interface HistoryOptions extends TopOptions {
  /** The known user whose history this is, if it holds theirs. */
  readonly user?: number;
  /** Items of the history that were taken after all the others, newest first. */
  readonly latest?: Int32Array;
}

/** A model's items as a table of them now stands. It has every item of the model, and perhaps new ones. */
export interface Assortment {
  readonly items: Vocabulary;
  /** A byte for each item: 0 if it is not to be recommended. */
  readonly eligible: Uint8Array;
  /** How often each item has each word, category and tag, unless that is as the model has it. */
  readonly terms?: Block;
  /**
   * For each item with no training rows, the items of `vectors` that are nearest to it by text, nearest first, with
   * weights that add up to 1. Any other item has none.
   */
  readonly lookalikes?: Required<SparseRows>;
}

/** The lists of some users. Only a model that has `sources` gives the optional parts. */
export interface ListBatch extends TopBatch {
  /** For each place in the lists, which of `names` proposed its item. */
  readonly origins?: { readonly names: readonly string[]; readonly places: Uint8Array };
  /** The lists that each source would give alone, laid out like `rows`, to be scored beside the model's. */
  readonly bySource?: Readonly<Record<string, Int32Array>>;
  /** The items that each list was chosen from, in any order. */
  readonly candidates?: SparseRows;
}

export interface ScoreTerm {
  readonly kind: 'history' | 'mean' | 'itemBias' | 'remainder' | 'feature' | 'intercept';
  /** An item of the user's history, and the rating that they gave it. */
  readonly rated?: { readonly item: number; readonly rating: number };
  readonly feature?: { readonly name: string; readonly value: number };
  readonly contribution: number;
}

/** The score by which an item is placed in a user's list, and terms that add up to it. */
export interface ExplainedScore {
  readonly score: number;
  readonly terms: readonly ScoreTerm[];
}

/**
 * What serving, evaluation, publishing and the ranker need of any kind of model. Nothing changes a model.
 * The optional members are capabilities, which a kind may lack. The contract suite holds each kind to all this.
 */
export interface Model {
  /** Names the model as the source of its lists. */
  readonly kind: string;
  readonly users: Vocabulary;
  readonly items: Vocabulary;
  /** Each user's training ratings, with items ascending. A model that was imported has none. */
  readonly history: PagedRows;
  /** These two follow from `history`. A model that has them spares its users a pass over it. */
  readonly popularity?: Float32Array;
  readonly highestRating?: number;
  readonly params: FeedbackParams;
  readonly meanRating: number;
  /** The training source's column names, by which later sources are read first. */
  readonly columns?: { readonly userCol: string; readonly itemCol: string };
  /** A byte for each item: 0 if the model never recommends it. */
  readonly eligible?: Uint8Array;
  /** Limits that all its lists keep to. */
  readonly quotas?: readonly Quota[];
  /** How often each item has each word, category and tag. */
  readonly terms?: Block;
  /** The names of the candidate sources that lists are drawn from. Such lists are not in the order of `score`. */
  readonly sources?: readonly string[];
  /** If a ranker orders the lists: the weights of those features that can differ between a user's items. */
  readonly orderWeights?: readonly number[];
  /** What orders such lists: `ranker`, or one of `sources` alone. */
  readonly served?: string;

  /** The best `k` items for each of `users`, in batches that follow their order. */
  top(users: Int32Array, k: number, options?: TopOptions): AsyncIterable<ListBatch>;
  /** The predicted rating or preference of each pair. It is NaN for row −1, and where there is no prediction. */
  score(users: Int32Array, items: Int32Array): Float32Array;
  /** What `saveModel` writes. */
  stored(): BundleParts;

  /** Fold-in: one list from one row of ratings, which the model was not trained on as it stands. */
  readonly topForHistory?: (
    history: Required<SparseRows>,
    k: number,
    options?: HistoryOptions,
  ) => AsyncIterable<ListBatch>;
  /** The same fit, ranking these items. It is for answering, and this model remains the one to store. */
  withItems?(assortment: Assortment): Model;
  readonly explain?: (user: number, item: number) => Promise<ExplainedScore>;
  /** The factor model that this one is, or is built on. It has the same users, and may have fewer items. */
  readonly vectors?: FactorModel;
}

export interface Embedding extends Vocabulary {
  /** `width` values for each row. */
  readonly factors: PagedMatrix;
}

/** The training settings that decide how large the factors grow. */
export interface FactorParams extends FeedbackParams {
  readonly maxIter: number;
  readonly regParam: number;
  readonly regOffset: number;
  readonly regExponent: number;
  readonly alpha: number;
  readonly nonnegative: boolean;
  readonly bias: boolean;
}

/** A model whose every score is the dot product of a user's vector and an item's. */
export interface FactorModel extends Model {
  readonly users: Embedding;
  readonly items: Embedding;
  readonly params: FactorParams;
  readonly width: number;
  /** How many of the first values of a vector describe taste. The rest carry bias terms. */
  readonly rank: number;
  /** The best `k` users for each of `items`. */
  topUsers(items: Int32Array, k: number, options?: TopOptions): AsyncIterable<TopBatch>;
  /** A vector for each row of ratings, as training would have given its user. */
  foldIn(history: Required<SparseRows>): Float32Array;
}
