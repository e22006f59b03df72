import type { Workspace } from '@halfstep/data';
import type { Session } from '@halfstep/executor';
import type { Findings, StageName, UntimedEvent } from './events.ts';
import type { Home } from './home.ts';

/** What every stage of one run works with. */
export interface Run {
  readonly workspace: Workspace;
  readonly session: Session;
  readonly home: Home;
  readonly signal: AbortSignal | undefined;
  readonly emit: (event: UntimedEvent) => void;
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
