import type { Workspace } from '@halfstep/data';
import type { Session } from '@halfstep/executor';
import type { ColdUser } from '../serving/recommend.ts';
import type { Recommender } from '../serving/recommender.ts';
import type { Findings, StageName, UntimedEvent } from './events.ts';
import type { Home } from './home.ts';
import type { Extensions } from './ranker-inputs.ts';
import type { RunRecord } from './record.ts';

/** What a named job adds to its stages. Either step throws when a gate fails. */
export interface Release {
  /** Whether a model to start from that does not suit the fit is passed over. */
  readonly mayStartCold: boolean;
  checkRows(count: number): void;
  /** Keeps the model as a version, before anything is published. */
  admit(model: Recommender, cold: readonly ColdUser[] | undefined): Promise<void>;
}

/** What every stage of one run works with. */
export interface Run {
  readonly workspace: Workspace;
  readonly session: Session;
  readonly home: Home;
  readonly extensions: Extensions;
  readonly signal: AbortSignal | undefined;
  readonly emit: (event: UntimedEvent) => void;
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
