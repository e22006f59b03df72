import { formatCount } from '@halfstep/errors';
import { LossBudget, StoredKeys, type Session } from '@halfstep/executor';
import { equationOf } from '../equation.ts';
import type { FitEvent, IterationRecord } from '../events.ts';
import { AlsModel } from '../model/model.ts';
import type { AlsParams } from '../params.ts';
import { meanRating, type RatingMatrix } from '../rating-matrix.ts';
import { Checkpoints, type FitState } from './checkpoints.ts';
import { HalfSteps, type StoredRatings } from './half-steps.ts';
import { partition, type Partition, type SideName } from './partition.ts';
import { startFactors } from './start-factors.ts';

export interface FitOptions {
  /** Without it, no checkpoint is read or written. */
  readonly checkpointFolder?: string;
  /** Rows start from this model's factors, matched by id. */
  readonly warmStart?: AlsModel;
  readonly onEvent?: (event: FitEvent) => void;
}

export interface Fit {
  readonly model: AlsModel;
  readonly iterations: readonly IterationRecord[];
  /** The iteration whose checkpoint an earlier run had left, if any. */
  readonly resumedFrom?: number;
}

interface Run extends FitOptions {
  readonly params: AlsParams;
  readonly checkpoints: Checkpoints | undefined;
  /** The last iteration finished, even if its factors were lost since. */
  reached: number;
}

/** The driver loop, on any executor. It stores its rating blocks once, for any number of fits. */
export class Trainer {
  readonly #session: Session;
  readonly #matrix: RatingMatrix;
  readonly #partition: Partition;
  readonly #meanRating: number;
  readonly #ratingKeys: StoredKeys;
  #stored: StoredRatings | undefined;

  constructor(
    session: Session,
    matrix: RatingMatrix,
    blocks: Pick<AlsParams, 'numUserBlocks' | 'numItemBlocks'>,
  ) {
    this.#session = session;
    this.#matrix = matrix;
    this.#partition = partition(matrix, blocks);
    this.#meanRating = meanRating(matrix);
    this.#ratingKeys = new StoredKeys(session.store);
  }

  /** One at a time. */
  async fit(params: AlsParams, options: FitOptions = {}): Promise<Fit> {
    const { checkpointFolder, onEvent } = options;
    const checkpoints =
      checkpointFolder === undefined || params.checkpointInterval < 0
        ? undefined
        : new Checkpoints(checkpointFolder, this.#matrix, params, options);
    const run: Run = { ...options, params, checkpoints, reached: 0 };
    const budget: LossBudget = new LossBudget();
    let saved = await checkpoints?.latest();
    const resumedFrom = saved?.iterations.length;
    for (;;) {
      try {
        const fit = await this.#alternate(run, saved);
        await checkpoints?.remove();
        return { ...fit, resumedFrom };
      } catch (error) {
        budget.spend(error, run.reached);
        await this.release();
        saved = await checkpoints?.latest();
        const from = saved ? 'the last checkpoint' : 'the start';
        onEvent?.({
          type: 'warning',
          message: `${error.message} Storing the blocks again, and going on from ${from}.`,
        });
      }
    }
  }

  /** Deletes the rating blocks from the store. */
  async release(): Promise<void> {
    this.#stored = undefined;
    await this.#ratingKeys.discardAll();
  }

  async #alternate(run: Run, saved: FitState | undefined): Promise<Fit> {
    const { params, checkpoints, onEvent } = run;
    const iterations = [...(saved?.iterations ?? [])];
    if (saved) onEvent?.({ type: 'resume', iteration: iterations.length, iterations: saved.iterations });
    const start = (side: SideName): Float32Array =>
      saved?.[side] ?? startFactors(side, this.#matrix[side], params, run.warmStart);
    const steps = new HalfSteps(
      this.#session,
      await this.#storeRatings(),
      equationOf(params, this.#meanRating),
    );
    try {
      let users = await steps.write('users', start('users'));
      // Items are solved first, so their start matters only to conjugate gradient or when nothing is solved.
      const itemsMatter =
        params.maxIter === 0 || (params.solver === 'cg' && (saved ?? run.warmStart) !== undefined);
      let items = itemsMatter ? await steps.write('items', start('items')) : undefined;
      let singularRows = 0;

      while (!items || !isFinished(iterations, params)) {
        const iteration = iterations.length + 1;
        const began = performance.now();
        const solvedItems = await steps.solve('items', iteration, users, items);
        const solvedUsers = await steps.solve('users', iteration, solvedItems, users);
        [items, users] = [solvedItems, solvedUsers];
        singularRows = solvedItems.singularRows + solvedUsers.singularRows;
        const loss = Math.max(solvedUsers.loss + solvedItems.penalty, 0) / this.#matrix.columns.length;
        const record = { seconds: (performance.now() - began) / 1000, loss };
        run.reached = iterations.push(record);
        onEvent?.({ type: 'iteration', iteration, maxIter: params.maxIter, ...record });

        if (checkpoints && iteration % params.checkpointInterval === 0 && !isFinished(iterations, params)) {
          await checkpoints.save({
            iterations,
            users: await steps.read('users', users),
            items: params.solver === 'cg' ? await steps.read('items', items) : undefined,
          });
        }
      }
      if (singularRows > 0) onEvent?.({ type: 'warning', message: singularWarning(singularRows) });
      const factors = { users: await steps.read('users', users), items: await steps.read('items', items) };
      return { model: AlsModel.fromFit(params, this.#matrix, this.#meanRating, factors), iterations };
    } finally {
      await steps.discard();
    }
  }

  async #storeRatings(): Promise<StoredRatings> {
    if (this.#stored) return this.#stored;
    const blockKeys: Record<SideName, string[]> = { users: [], items: [] };
    for (const side of ['items', 'users'] as const) {
      for (const block of this.#partition[side].blocks)
        blockKeys[side].push(await this.#ratingKeys.put(`${side}-ratings`, block));
    }
    this.#stored = { matrix: this.#matrix, partition: this.#partition, blockKeys };
    return this.#stored;
  }
}

function isFinished(iterations: readonly IterationRecord[], { maxIter, tol }: AlsParams): boolean {
  if (iterations.length >= maxIter) return true;
  if (tol === 0 || iterations.length < 2) return false;
  const [before, last] = iterations.slice(-2);
  return before.loss - last.loss <= tol * before.loss;
}

function singularWarning(rows: number): string {
  return `${formatCount(rows)} users or items have too few ratings to fix all their factors, and got one of many equally good solutions. Raise regParam or lower rank.`;
}
