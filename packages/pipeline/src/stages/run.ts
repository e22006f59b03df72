import type { OwnMetrics, UserScores } from '@halfstep/evaluation';
import type { Session } from '@halfstep/executor';
import type { Stage } from '@halfstep/features';
import type { CleanOptions, Interactions } from '@halfstep/interactions';
import type { Model } from '@halfstep/model';
import type { CandidateSource } from '@halfstep/ranker';
import type { ColdUser, Defect, ServedModel } from '@halfstep/serving';
import type { Workspace } from '@halfstep/tables';
import type { Lists } from '../catalogue/rules.ts';
import type { Output } from '../job/outputs.ts';
import type { Findings, StageName, UntimedEvent } from '../records/events.ts';
import type { Home } from '../records/home.ts';
import type { Meter } from '../records/meter.ts';
import type { RunRecord } from '../records/record.ts';

/** What a library user can add to a job, and no job file can. */
export interface Extensions {
  /** More candidate sources for the ranker. */
  readonly sources?: readonly CandidateSource[];
  /** Run on the `users` or `items` table; the numbers and vectors that they add become the ranker's features. */
  readonly stages?: { readonly users?: readonly Stage[]; readonly items?: readonly Stage[] };
  /** Reported beside the job's ranking metrics. */
  readonly metrics?: OwnMetrics;
}

export interface Publishing extends Lists {
  readonly outputs: readonly Output[];
  readonly escapeFormulas: boolean;
}

/** A run's final model, with what its gates need to know of it. */
export interface Candidate {
  readonly model: Model;
  readonly defect?: Defect;
  readonly userScores?: UserScores;
  /** Absent if the job's rows needed no table. */
  readonly tables?: { readonly loaded: Interactions; readonly cleaned: Interactions };
  readonly cleaning: CleanOptions;
}

/** What a named job adds to its stages. */
export interface Release {
  /** Whether a model to start from that does not suit the fit is passed over. */
  readonly mayStartCold: boolean;
  readonly gates: {
    /** Throws when a gate fails. */
    checkRows(count: number): void;
    /** Whether the model may go live. */
    judge(candidate: Candidate): Promise<boolean>;
  };
  /** Keeps the model as a version. Then it throws if a gate failed, and otherwise publishes. */
  deliver(
    model: ServedModel,
    publishing: Publishing | undefined,
    cold: Iterable<ColdUser> | undefined,
  ): Promise<void>;
}

/** What every stage of one run works with. */
export interface Run {
  readonly workspace: Workspace;
  readonly session: Session;
  readonly home: Home;
  /** Where the model will be saved, so that too little room there is found before the fit. */
  readonly modelFolders: readonly string[];
  readonly extensions: Extensions;
  readonly signal: AbortSignal | undefined;
  readonly emit: (event: UntimedEvent) => void;
  /** Cheap enough for a hot loop. It follows one step at a time, so nested loops must not both call it. */
  readonly progress: Meter;
  /** As the events so far have left it. */
  readonly record: () => RunRecord;
  readonly release?: Release;
}

export function report(run: Run, findings: Findings): void {
  run.emit({ type: 'found', ...findings });
}

export function warn(run: Run, message: string): void {
  run.emit({ type: 'warning', message });
}

export async function inStage<T>(
  run: Run,
  stage: StageName,
  work: () => Promise<T>,
  rowsOf?: (result: T) => number,
): Promise<T> {
  run.signal?.throwIfAborted();
  run.emit({ type: 'stage', stage });
  const began = performance.now();
  const result = await work();
  run.emit({ type: 'stageEnd', stage, seconds: (performance.now() - began) / 1000, rows: rowsOf?.(result) });
  return result;
}
