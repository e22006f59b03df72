import type { Difference, Interval } from '@halfstep/evaluation';
import type { Learned, RankerSettings, Roles, SnapshotResult } from '@halfstep/ranker';

/** A job with a split fits on its `training` rows to be scored, and then makes its `final` fit on all rows. */
export type FitName = 'training' | 'final';

export interface Verdict {
  /** `ranker`, or the source that is served because the ranker did not beat it on validation. */
  readonly served: string;
  /** On users whom the ranker was not fitted on, as are the areas under ROC and PR. */
  readonly validation: {
    readonly metric: string;
    readonly users: number;
    /** Of `ranker`, and of each source's own proposals. A source that is served is scored as it is served. */
    readonly scores: Readonly<Record<string, number>>;
    readonly intervals?: Readonly<Record<string, Interval>>;
    /** The score of what is served, less each other one. */
    readonly differences?: Readonly<Record<string, Difference>>;
    readonly candidateRecall: number;
  };
}

export type RankerReport = Learned['summary'] &
  Verdict & {
    readonly sources: readonly string[];
    /** The fit whose `validation` chose what is served. All else here is of the latest fit. */
    readonly validatedFit?: FitName;
    /** How the training rows were divided between the sources and the ranker's labels. */
    readonly labels: {
      readonly by: NonNullable<RankerSettings['labelsBy']>;
      readonly sourceRows: number;
      readonly labelRows: number;
      readonly cutoff?: string;
    };
    /** The columns in use, whether declared or found. */
    readonly columns: { readonly users?: Roles; readonly items?: Roles };
    readonly profiles: SnapshotResult['counts'];
    /** Items with no training rows that can be recommended from their table. */
    readonly newItems: number;
  };
