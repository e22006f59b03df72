import { InputError } from '@halfstep/errors';
import type { Model } from '@halfstep/model';
import type { Job } from '../job/job-schema.ts';
import { report, warn, type Run } from '../stages/run.ts';
import { enforce, metricGates, rowGates, type GateResult } from './gates.ts';
import type { VersionStore } from './version-store.ts';
import type { Version } from './version.ts';

/** Judges one run of a named job against its gates and its live version. */
export class Gatekeeper {
  readonly #run: Run;
  readonly #job: Job;
  readonly #live: Version | undefined;
  readonly #results: GateResult[] = [];
  #rows: number | undefined;

  constructor(run: Run, job: Job, store: VersionStore) {
    this.#run = run;
    this.#job = job;
    this.#live = store.live;
  }

  checkRows(count: number): void {
    this.#rows = count;
    this.#note(this.#job.gates ? rowGates(this.#job.gates, count, this.#live) : []);
    this.enforce();
  }

  /** Whether the model may go live. */
  async judge(): Promise<boolean> {
    const { evaluation } = this.#run.record();
    this.#note(this.#job.gates ? metricGates(this.#job.gates, evaluation?.metrics ?? {}, this.#live) : []);
    return this.#results.every(({ passed }) => passed);
  }

  /** What the run's version records of its model, its scores and its gates. */
  async describe(model: Model): Promise<Omit<Version, 'job'>> {
    const { id, evaluation, counts, warmStart } = this.#run.record();
    return {
      ...{ id, createdAt: new Date().toISOString(), rows: this.#rows ?? 0 },
      interactions: counts?.interactions ?? 0,
      users: model.users.ids.size,
      items: (model.vectors ?? model).items.ids.size,
      ...{ metrics: finite(evaluation?.metrics), baseline: finite(evaluation?.baseline) },
      ...{ gates: this.#results, warmStart },
    };
  }

  enforce(): void {
    enforce(this.#results, this.#live);
  }

  /** Throws a failed gate in place of the error of an empty source. */
  refuseIfEmpty(error: unknown): void {
    const isEmpty =
      this.#rows === undefined &&
      error instanceof InputError &&
      /^(EMPTY_INPUT|NOTHING_LEFT)$/.test(error.code);
    // On a first run with no gates, an empty source is more likely a mistake in the job.
    if (!isEmpty || !(this.#job.gates || this.#live)) return;
    this.#note([{ gate: 'minRows', passed: false, message: error.message.replace(/\.$/, '') }]);
    this.enforce();
  }

  #note(more: readonly GateResult[]): void {
    this.#results.push(...more);
    if (more.length > 0) report(this.#run, { gates: [...this.#results] });
    for (const { gate, message } of more.filter(({ skipped }) => skipped))
      warn(
        this.#run,
        `The gate ${gate} was ${message}. Keep one metric in evaluate.metrics from run to run, or set gates.floor.`,
      );
  }
}

/** JSON has no NaN. */
function finite(scores: Version['metrics'] = {}): Version['metrics'] {
  return Object.fromEntries(Object.entries(scores).filter(([, score]) => Number.isFinite(score)));
}
