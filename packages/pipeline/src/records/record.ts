import type { IterationRecord } from '@halfstep/als';
import type { Findings, JobEvent, RunFailure, RunStart, StageName, StepCount } from './events.ts';

export const RUN_FORMAT_VERSION = 1;
const MAX_WARNINGS = 200;
const UNFITTED = { iterations: [], checkpoints: [], resumedFrom: undefined };

export interface StageRecord {
  readonly stage: StageName;
  readonly startedAt: string;
  /** Absent until it has finished. */
  readonly seconds?: number;
  readonly rows?: number;
}

/** All that is known of one run, as plain JSON. Times are ISO 8601. */
export interface RunRecord extends RunStart, Findings {
  readonly format: 'halfstep-run';
  readonly formatVersion: number;
  readonly state: 'running' | 'succeeded' | 'failed' | 'killed';
  readonly startedAt: string;
  readonly endedAt?: string;
  readonly stages: readonly StageRecord[];
  /** Of the latest fit, and so of the final model once the run has succeeded. */
  readonly iterations: readonly IterationRecord[];
  readonly fitSeconds: number;
  readonly checkpoints: readonly number[];
  /** The iteration whose checkpoint that fit went on from. */
  readonly resumedFrom?: number;
  /** The latest long step of the running stage or iteration. */
  readonly progress?: StepCount;
  /** Why nothing can go on just now. */
  readonly waiting?: string;
  readonly warnings: readonly string[];
  readonly error?: RunFailure;
}

export function startRecord(event: JobEvent & { type: 'start' }): RunRecord {
  const { id, name, master, kernel, host, pid, settings, plan } = event;
  return {
    format: 'halfstep-run',
    formatVersion: RUN_FORMAT_VERSION,
    ...{ id, name, state: 'running', startedAt: timeOf(event), master, kernel, host, pid, settings, plan },
    ...{ stages: [], iterations: [], fitSeconds: 0, checkpoints: [], warnings: [] },
  };
}

/** The record once this event has happened; the same object if the event changes nothing. */
export function advanceRecord(record: RunRecord, event: JobEvent): RunRecord {
  const changes = changesFrom(record, event);
  return changes ? { ...record, waiting: undefined, ...changes } : record;
}

/** Every key of `Findings`. The type makes the build fail when a new one is left out here. */
const FINDINGS: Record<keyof Findings, true> = {
  ...{ load: true, tables: true, clean: true, split: true, tuning: true, params: true, counts: true },
  ...{ warmStart: true, ranker: true, evaluation: true, model: true, gates: true, version: true },
  ...{ evaluatedFit: true, liveVersion: true },
  ...{ published: true, release: true, outcome: true },
};

export function findingsOf(record: RunRecord): Findings {
  return Object.fromEntries(Object.entries(record).filter(([key]) => key in FINDINGS));
}

function changesFrom(record: RunRecord, event: JobEvent): Partial<RunRecord> | undefined {
  switch (event.type) {
    case 'stage': {
      const stages = [...record.stages, { stage: event.stage, startedAt: timeOf(event) }];
      // A refit sorts its rows first, and must not look finished meanwhile by the earlier fit's iterations.
      return { stages, progress: undefined, ...(event.stage === 'refit' && UNFITTED) };
    }
    case 'stageEnd': {
      const { stage, seconds, rows } = event;
      const last = record.stages.length - 1;
      const stages = record.stages.with(last, { ...record.stages[last], seconds, rows });
      return {
        stages,
        progress: undefined,
        ...((stage === 'fit' || stage === 'refit') && { fitSeconds: seconds }),
      };
    }
    case 'found': {
      const findings = Object.fromEntries(
        Object.entries(event).filter(([key]) => key !== 'type' && key !== 'at'),
      );
      return {
        ...findings,
        ...(event.params && UNFITTED),
      };
    }
    case 'iteration': {
      const { seconds, loss } = event;
      return {
        iterations: [...record.iterations.slice(0, event.iteration - 1), { seconds, loss }],
        progress: undefined,
      };
    }
    case 'progress': {
      const { step, done, total, perSecond } = event;
      return { progress: { step, done, total, perSecond } };
    }
    case 'checkpoint':
      return { checkpoints: [...record.checkpoints, event.iteration] };
    case 'resume':
      return { resumedFrom: event.iteration, iterations: event.iterations };
    case 'warning':
      if (record.warnings.length >= MAX_WARNINGS || record.warnings.includes(event.message)) return undefined;
      return { warnings: [...record.warnings, event.message] };
    case 'waiting':
      return { waiting: event.message };
    case 'task':
      return record.waiting ? {} : undefined;
    case 'end':
      return {
        state: event.state,
        endedAt: timeOf(event),
        error: event.error,
        progress: undefined,
        outcome: undefined,
      };
    default:
      return undefined;
  }
}

function timeOf({ at }: JobEvent): string {
  return new Date(at).toISOString();
}
