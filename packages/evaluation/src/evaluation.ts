import type { OnProgress, Session } from '@halfstep/executor';

/** By name, functions that score one user's list of item ids, best first. They are averaged over the users. */
export type OwnMetrics = Readonly<
  Record<string, (list: readonly string[], relevant: ReadonlySet<string>) => number>
>;

export interface EvaluateOptions {
  readonly metrics: readonly string[];
  /** These see lists as long as the longest that `metrics` asks for. */
  readonly ownMetrics?: OwnMetrics;
  /** Leaves each user's training items in the lists and in the truth, as Spark does. */
  readonly includeSeen?: boolean;
  /**
   * `skip` (the default) leaves out what the model does not know. `popular` serves a cold user the most popular
   * items, and predicts `trainingMean` for a cold row, so that any two models are scored on the same cases.
   */
  readonly coldUsers?: 'skip' | 'popular';
  /** The lowest rating that makes a test item relevant. By default, any rating above 0. */
  readonly relevantFrom?: number;
  /** The mean training rating. Without it, rating metrics have no baseline and always skip cold rows. */
  readonly trainingMean?: number;
  readonly session?: Session;
  /** @internal */
  readonly onProgress?: OnProgress;
}

export interface Evaluation {
  /** Keyed by the names they were asked by, in that order. */
  readonly metrics: Record<string, number>;
  /** The same metrics for the most popular items, or for the training mean. */
  readonly baseline: Record<string, number>;
  /** For a two-stage model, the ranking metrics of each source alone and of `ranker`, on the same users. */
  readonly sources?: Record<string, Record<string, number>>;
  /** The mean share of a user's relevant items that were among their candidates: the most that a ranker can find. */
  readonly candidateRecall?: number;
  readonly testRows: number;
  readonly testUsers: number;
  /** Users in the ranking metrics; 0 when none was asked for. */
  readonly scoredUsers: number;
  /** Rows in the rating metrics; 0 when none was asked for. */
  readonly scoredRows: number;
  /** Test users that the model does not know. */
  readonly coldUsers: number;
  readonly coldItems: number;
  /** Test rows with a cold user or a cold item. */
  readonly coldRows: number;
  /** Distinct test pairs that the model was trained on. */
  readonly seenPairs: number;
}

/** The outcome for one family of metrics, by name. */
export interface Scores {
  readonly model: Map<string, number>;
  readonly baseline: Map<string, number>;
  /** How many users or rows were scored. */
  readonly count: number;
  readonly comparison?: Pick<Evaluation, 'sources' | 'candidateRecall'>;
}
