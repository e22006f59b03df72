import type { AlsParams, FitEvent } from '@halfstep/als';
import type { Evaluation, Interval, Trial } from '@halfstep/evaluation';
import type { ExecutorEvent } from '@halfstep/executor';
import type { CleanStep, LabelReport, LoadReport } from '@halfstep/interactions';
import type { Published } from '@halfstep/tables';
import type { FitName, RankerReport } from './ranker-report.ts';
import type { ReleaseState } from './release-state.ts';

/**
 * In the order they run. `fit` makes the final model unless rows are held out, in which case `refit` does.
 * In a two-stage job, `ranker` follows each of the two.
 */
export type StageName =
  | 'load'
  | 'clean'
  | 'split'
  | 'tune'
  | 'fit'
  | 'ranker'
  | 'evaluate'
  | 'refit'
  | 'save'
  | 'version'
  | 'publish';

export interface FitCounts {
  /** After repeated pairs were merged. */
  readonly interactions: number;
  readonly users: number;
  readonly items: number;
  /** Rows that repeated an earlier pair. */
  readonly repeatedRows: number;
}

export interface TableReport extends LabelReport {
  /** Of the distinct ids in the interactions, how many the table names. Absent if it has no names. */
  readonly matched?: { readonly ids: number; readonly named: number };
}

/** What a run finds out as it goes. A later finding replaces an earlier one of the same name. */
export interface Findings {
  readonly load?: LoadReport;
  readonly tables?: { readonly users?: TableReport; readonly items?: TableReport };
  readonly clean?: { readonly steps: readonly CleanStep[]; readonly asOf?: string };
  readonly split?: {
    readonly trainRows: number;
    readonly testRows: number;
    readonly cutoff?: string;
    readonly folds?: number;
  };
  readonly tuning?: {
    readonly metric: string;
    readonly plannedTrials: number;
    /** Best first. */
    readonly trials: readonly Trial[];
    /** Of the best trial's score. */
    readonly interval?: Interval;
    /** Trials taken from an interrupted search. */
    readonly resumedTrials: number;
  };
  /** These three are of the latest fit. */
  readonly params?: AlsParams;
  readonly counts?: FitCounts;
  readonly warmStart?: string;
  /** Of the latest second stage. `evaluation.sources` has each source's score on the test rows. */
  readonly ranker?: RankerReport;
  readonly evaluation?: Evaluation;
  readonly evaluatedFit?: FitName;
  /** How the version that was live at the start did on the rows that arrived after it was made. */
  readonly liveVersion?: {
    readonly id: string;
    readonly rows: number;
    /** The time of its latest row. Without it, the new rows are the pairs that it was not trained on. */
    readonly since?: string;
    /** Absent if it knows nobody who has such a row. */
    readonly evaluation?: Evaluation;
  };
  /** Where the model was saved. */
  readonly model?: string;
  readonly gates?: readonly {
    readonly gate: string;
    readonly passed: boolean;
    /** It could not be checked, and so let the run through. */
    readonly skipped?: boolean;
    readonly message: string;
  }[];
  /** The version that a named job's model became. */
  readonly version?: { readonly id: string; readonly folder: string; readonly isLive: boolean };
  /** The destinations that are known to have got this run's rows. */
  readonly published?: readonly Published[];
  /** What each destination holds, from the moment that a swap is intended. */
  readonly release?: ReleaseState;
  /** How the run ends. It is noted before the webhook is told, so that no later stop can give it another. */
  readonly outcome?: RunOutcome;
}

export interface RunStart {
  readonly id: string;
  readonly name: string;
  readonly master: string;
  readonly kernel: string;
  readonly host: string;
  readonly pid: number;
  /** The job with its defaults filled in and its passwords hidden. */
  readonly settings: Readonly<Record<string, unknown>>;
  readonly plan: readonly StageName[];
}

export interface RunFailure {
  readonly code: string;
  readonly message: string;
  /** Whether the job or its data is at fault, so that running it again unchanged cannot help. */
  readonly isInput: boolean;
}

export interface RunOutcome {
  readonly state: 'succeeded' | 'failed' | 'killed';
  readonly error?: RunFailure;
}

/** How far one long step of a stage has got. */
export interface StepCount {
  /** Such as `reading`, or `items 2` for the first half of iteration 2. */
  readonly step: string;
  /** In any unit. If `total` is 0 the end is unknown, and `done` counts bytes. */
  readonly done: number;
  readonly total: number;
  /** The mean pace since the step began, in that unit. */
  readonly perSecond: number;
}

export type UntimedEvent =
  | ({ readonly type: 'start' } & RunStart)
  | { readonly type: 'stage'; readonly stage: StageName }
  /** `rows` is what the stage handed on. */
  | { readonly type: 'stageEnd'; readonly stage: StageName; readonly seconds: number; readonly rows?: number }
  | ({ readonly type: 'found' } & Findings)
  | ({ readonly type: 'progress' } & StepCount)
  | FitEvent
  | ExecutorEvent
  | ({ readonly type: 'end' } & RunOutcome);

/** The one stream that the progress bar, the logs, the run record and the status page read. `at` is epoch ms. */
export type JobEvent = UntimedEvent & { readonly at: number };
