import { InputError, messageOf } from '@halfstep/errors';
import { correlationOf } from '@halfstep/evaluation';
import type { Model } from '@halfstep/model';
import { loadModel, type ServedModel } from '@halfstep/serving';
import type { Job } from '../job/job-schema.ts';
import { releaseModel } from '../stages/fit.ts';
import { report, warn, type Candidate, type Run } from '../stages/run.ts';
import { periodOf, scoreArrivals, type Dated } from './arrivals.ts';
import { continuityGates } from './continuity.ts';
import { enforce, rowGates, type GateResult, type NotedResult } from './gates.ts';
import { metricGates } from './metric-gates.ts';
import type { LiveScores } from './score-drop.ts';
import { keepUserScores, readUserScores } from './user-scores.ts';
import type { VersionStore } from './version-store.ts';
import type { Version } from './version.ts';

/** Judges one run of a named job against its gates and its live version. */
export class Gatekeeper {
  readonly #run: Run;
  readonly #job: Job;
  readonly #store: VersionStore;
  readonly #live: Version | undefined;
  readonly #results: GateResult[] = [];
  #rows: number | undefined;
  #judged: Dated | undefined;
  #pairsKept: number | undefined;
  #liveLacksRules = false;

  constructor(run: Run, job: Job, store: VersionStore) {
    this.#run = run;
    this.#job = job;
    this.#store = store;
    this.#live = store.live;
  }

  checkRows(count: number): void {
    this.#rows = count;
    this.#note(this.#job.gates ? rowGates(this.#job.gates, count, this.#live) : []);
    this.enforce();
  }

  /** Whether the model may go live. */
  async judge(candidate: Candidate): Promise<boolean> {
    const [{ gates }, { evaluation = { metrics: {}, baseline: {} } }] = [this.#job, this.#run.record()];
    this.#judged = { ...candidate, period: await periodOf(candidate.tables?.cleaned) };
    const { defect } = candidate;
    const reason = defect?.message.replace(/^./, (letter) => letter.toLowerCase()).replace(/\.$/, '');
    this.#note([
      ...(reason ? [{ gate: 'usableScores', passed: false, message: reason }] : []),
      ...(await this.#compareWithLive(this.#judged)),
      ...(gates ? metricGates({ ...this.#job, gates }, evaluation, await this.#liveScores(candidate)) : []),
    ]);
    return this.#results.every(({ passed }) => passed);
  }

  /** Without the scores of the live version's users, the two nights count as independent, which errs towards passing. */
  async #liveScores({ userScores }: Candidate): Promise<LiveScores | undefined> {
    const live = this.#live;
    const kept = live && userScores && (await readUserScores(this.#store, live.id).catch(() => undefined));
    const correlation = kept && ((metric: string): number => correlationOf(userScores, kept, metric));
    return live && { ...live, correlation, lacksRules: this.#liveLacksRules };
  }

  /** A live version that cannot be read must not stop the run that would replace it. */
  async #compareWithLive(candidate: Dated): Promise<GateResult[]> {
    const [run, job, version] = [this.#run, this.#job, this.#live];
    const isLost = this.#store.liveId !== undefined || !this.#store.knownPointer;
    if (!version) return isLost ? this.#unchecked(['maxRowDrop', 'maxDrop'], 'the live version') : [];
    let model: ServedModel | undefined;
    let results: GateResult[] | undefined;
    try {
      model = await loadModel(this.#store.modelFolder(version.id), run.extensions.sources);
      const { gates, publish, items } = job;
      const narrows = [publish?.allow, publish?.block, !job.ranker && items?.where].some(Boolean);
      this.#liveLacksRules = narrows && !model.parts.rules && !model.parts.catalogue;
      const found = gates && (await continuityGates(run, { ...job, gates }, { version, model }, candidate));
      [results, this.#pairsKept] = [found?.results ?? [], found?.pairsKept];
      report(run, { liveVersion: await scoreArrivals(run, job, { version, model }, candidate) });
    } catch (error) {
      run.signal?.throwIfAborted();
      warn(run, `This run was not compared with the live version's model. ${messageOf(error)}`);
    } finally {
      if (model) releaseModel(model);
    }
    return results ?? this.#unchecked(['maxUserDrop', 'sameIds'], "the live version's model");
  }

  /** The run has already warned of what cannot be read. */
  #unchecked(gates: readonly string[], subject: string): GateResult[] {
    const message = `not checked, as ${subject} cannot be read`;
    return this.#job.gates ? gates.map((gate) => ({ gate, passed: true, skipped: true, message })) : [];
  }

  /** Keeps the users' scores in the version's folder, and gives what its own file records. */
  async describe(model: Model): Promise<Omit<Version, 'job'>> {
    const { id, evaluation, counts, warmStart } = this.#run.record();
    if (this.#judged?.userScores) await keepUserScores(this.#store, id, this.#judged.userScores);
    return {
      ...{ id, createdAt: new Date().toISOString(), rows: this.#rows ?? 0 },
      interactions: counts?.interactions ?? 0,
      users: model.users.ids.size,
      items: (model.vectors ?? model).items.ids.size,
      ...{ metrics: finite(evaluation?.metrics), baseline: finite(evaluation?.baseline) },
      ...{ intervals: evaluation?.intervals, againstBaseline: evaluation?.againstBaseline },
      ...{ gates: this.#results, warmStart, period: this.#judged?.period, pairsKept: this.#pairsKept },
    };
  }

  enforce(): void {
    const failed = this.#results.filter(({ passed }) => !passed).map(({ gate }) => gate);
    let remedy: string | undefined;
    if (this.#judged && !this.#judged.defect)
      remedy = `To accept this model all the same, run: ${this.#store.promoteCommand(this.#run.record().id)}`;
    else if (failed.join() === 'maxRowDrop')
      remedy = 'If that is meant, run once with --conf gates.maxRowDrop=1.';
    enforce(this.#results, this.#live, remedy);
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

  #note(more: readonly NotedResult[]): void {
    for (const { warning, ...result } of more) {
      this.#results.push(result);
      if (warning) warn(this.#run, warning);
    }
    if (more.length > 0) report(this.#run, { gates: [...this.#results] });
  }
}

/** JSON has no NaN. */
function finite(scores: Version['metrics'] = {}): Version['metrics'] {
  return Object.fromEntries(Object.entries(scores).filter(([, score]) => Number.isFinite(score)));
}
