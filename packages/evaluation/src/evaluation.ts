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
  /**
   * Leaves out the segments, the new users and all users' lists, for a caller that only chooses between models.
   * @internal
   */
  readonly overallOnly?: boolean;
}

/** Where a score would lie with other users like these, 19 times in 20. It leaves out the noise of the fit. */
export interface Interval {
  readonly low: number;
  readonly high: number;
  readonly standardError: number;
  readonly users: number;
}

/** One score less another, on the same users. */
export interface Difference extends Interval {
  readonly value: number;
  /** Of the first. `unclear` means that the interval holds 0. */
  readonly verdict: 'better' | 'worse' | 'unclear';
}

/**
 * A model and the baseline, scored on the same cases. Each part is keyed by metric. Records of the first release
 * have no intervals, and neither has a score of one user, unless it is a share.
 */
export interface Scorecard {
  /** Keyed by the names they were asked by, in that order. */
  readonly metrics: Record<string, number>;
  /** The same metrics for the most popular items, or for the training mean. */
  readonly baseline: Record<string, number>;
  readonly intervals?: Record<string, Interval>;
  readonly baselineIntervals?: Record<string, Interval>;
  readonly againstBaseline?: Record<string, Difference>;
}

export interface Segment extends Scorecard {
  readonly of: 'users' | 'items';
  /** Such as `history of 5 to 19`, `head items` or `tail items`. */
  readonly name: string;
}

export interface Evaluation extends Scorecard {
  /** For a two-stage model, the ranking metrics of each source alone and of `ranker`, on the same users. */
  readonly sources?: Record<string, Record<string, number>>;
  readonly sourceIntervals?: Record<string, Record<string, Interval>>;
  /** Which of `sources` makes the model's lists, and so has the scores in `metrics`. */
  readonly served?: string;
  /** The model's scores less those of each other one of `sources`. */
  readonly againstSources?: Record<string, Record<string, Difference>>;
  /** The mean share of a user's relevant items that were among their candidates: the most that a ranker can find. */
  readonly candidateRecall?: number;
  readonly candidateRecallInterval?: Interval;
  /** Users by the length of their history, and then the relevant items by their popularity. */
  readonly segments?: readonly Segment[];
  /** Cold users, each folded in from their first test rows and scored on the rest. */
  readonly newUsers?: Scorecard;
  /** `coverage@k` and `novelty@k` over the lists of all the model's users, with test rows or without. */
  readonly lists?: Scorecard;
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

/** Two models on the same users. Each part is keyed by metric. */
export interface Comparison {
  readonly first: Pick<Scorecard, 'metrics' | 'intervals'>;
  readonly second: Pick<Scorecard, 'metrics' | 'intervals'>;
  /** The first's scores less the second's. */
  readonly differences: Record<string, Difference>;
}
