import { InputError } from '@halfstep/errors';
import {
  LossBudget,
  StoredKeys,
  type BlockLostError,
  type OnProgress,
  type Session,
} from '@halfstep/executor';
import type { RatingMatrix } from '@halfstep/interactions';
import { summariseRatings, type Embedding, type RatingSummary } from '@halfstep/model';
import { PagedMatrix } from '@halfstep/resources';
import type { Side } from '@halfstep/tables';
import { equationOf } from '../equation.ts';
import type { FitEvent, IterationRecord } from '../events.ts';
import { modelWidth, toModelRows } from '../model/factors.ts';
import { AlsModel } from '../model/model.ts';
import { fitWidth, type AlsParams } from '../params.ts';
import { Checkpoints } from './checkpoints.ts';
import { HalfSteps, type StoredFactors, type StoredRatings } from './half-steps.ts';
import { hashIds, startShape } from './id-start.ts';
import { layOut } from './layout.ts';
import { partition, type Layouts } from './partition.ts';
import { singularWarning } from './singular-warning.ts';
import { startFactors } from './start-factors.ts';

export interface FitOptions {
  /** Without it, no checkpoint is read or written. */
  readonly checkpointFolder?: string;
  /** Rows start from this model's factors, matched by id. */
  readonly warmStart?: AlsModel;
  readonly onEvent?: (event: FitEvent) => void;
  readonly onProgress?: OnProgress;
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
  resumedFrom?: number;
}

/** The driver loop, on any executor. It stores its rating blocks once, for any number of fits. */
export class Trainer {
  readonly #session: Session;
  readonly #matrix: RatingMatrix;
  readonly #layouts: Layouts;
  readonly #ratings: RatingSummary;
  readonly #ratingKeys: StoredKeys;
  #stored: StoredRatings | undefined;

  constructor(
    session: Session,
    matrix: RatingMatrix,
    blocks: Pick<AlsParams, 'numUserBlocks' | 'numItemBlocks'>,
  ) {
    if (matrix.rows.entryCount === 0)
      throw new InputError('EMPTY_INPUT', 'There are no interactions to train on.');
    this.#session = session;
    this.#matrix = matrix;
    this.#layouts = layOut(matrix.rows, matrix.items.size, blocks.numUserBlocks, blocks.numItemBlocks);
    this.#ratings = summariseRatings(matrix.rows.values);
    this.#ratingKeys = new StoredKeys(session.store);
  }

  /** Fits share the stored ratings, so only one may run at a time. */
  async fit(params: AlsParams, options: FitOptions = {}): Promise<Fit> {
    const { checkpointFolder } = options;
    const checkpoints =
      checkpointFolder === undefined || params.checkpointInterval < 0
        ? undefined
        : new Checkpoints(checkpointFolder, this.#matrix, params, options);
    const run: Run = { ...options, params, checkpoints, reached: 0 };
    const budget: LossBudget = new LossBudget();
    for (let lost: BlockLostError | undefined; ;) {
      try {
        const fit = await this.#alternate(run, lost);
        await checkpoints?.remove();
        return { ...fit, resumedFrom: run.resumedFrom };
      } catch (error) {
        budget.spend(error, run.reached);
        await this.release();
        lost = error;
      }
    }
  }

  /** Deletes the rating blocks from the store. */
  async release(): Promise<void> {
    this.#stored = undefined;
    await this.#ratingKeys.discardAll();
  }

  async #alternate(run: Run, lost: BlockLostError | undefined): Promise<Fit> {
    const { params, checkpoints, onEvent } = run;
    const steps = new HalfSteps(
      this.#session,
      await this.#storeRatings(run),
      equationOf(params, this.#ratings.mean),
      run.onProgress,
    );
    try {
      const { iterations, ...start } = await this.#begin(run, steps, lost);
      let { users, items } = start;
      let singularRows = 0;

      while (!items || !isFinished(iterations, params)) {
        const iteration = iterations.length + 1;
        const began = performance.now();
        const solvedItems = await steps.solve('items', iteration, users, items, true);
        const solvedUsers = await steps.solve(
          'users',
          iteration,
          solvedItems,
          users,
          iteration < params.maxIter,
        );
        [items, users] = [solvedItems, solvedUsers];
        singularRows = solvedItems.singularRows + solvedUsers.singularRows;
        const loss = Math.max(solvedUsers.loss + solvedItems.penalty, 0) / this.#matrix.rows.entryCount;
        const record = { seconds: (performance.now() - began) / 1000, loss };
        run.reached = iterations.push(record);
        onEvent?.({ type: 'iteration', iteration, maxIter: params.maxIter, ...record });

        if (checkpoints && iteration % params.checkpointInterval === 0 && !isFinished(iterations, params))
          await saveCheckpoint(
            checkpoints,
            steps,
            fitWidth(params),
            iterations,
            users,
            params.solver === 'cg' ? items : undefined,
          );
      }
      const model = await this.#modelOf(params, steps, { users, items });
      const message = singularRows > 0 ? singularWarning(model, singularRows) : undefined;
      if (message) onEvent?.({ type: 'warning', message });
      return { model, iterations };
    } finally {
      await steps.discard();
    }
  }

  async #modelOf(
    params: AlsParams,
    steps: HalfSteps,
    stored: Record<Side, StoredFactors>,
  ): Promise<AlsModel> {
    const [meanRating, { rows, repeatedRows }] = [this.#modelMean(params), this.#matrix];
    const embedding = async (side: Side): Promise<Embedding> => {
      const values = await steps.read(side, stored[side], (fitted) =>
        toModelRows(side, fitted, params, meanRating),
      );
      return { ids: this.#matrix[side], factors: new PagedMatrix(values, modelWidth(params)) };
    };
    // Where every entry is a distinct pair that shows interest, the layout has counted popularity already.
    const isCounted =
      (params.duplicates !== 'keep' || repeatedRows === 0) &&
      (!params.implicitPrefs || this.#ratings.lowest > 0);
    return new AlsModel({
      ...{
        params,
        users: await embedding('users'),
        items: await embedding('items'),
        history: rows,
        meanRating,
      },
      highestRating: this.#ratings.highest,
      popularity: isCounted ? new Float32Array(this.#layouts.items.lengths) : undefined,
    });
  }

  /** An implicit model's mean is the baseline for unsummed test rows, so it is taken before summing. */
  #modelMean({ implicitPrefs, duplicates }: AlsParams): number {
    const [
      {
        rows: { entryCount },
        repeatedRows,
      },
      { mean },
    ] = [this.#matrix, this.#ratings];
    if (!implicitPrefs || duplicates !== 'sum' || repeatedRows === 0) return mean;
    return (mean * entryCount) / (entryCount + repeatedRows);
  }

  /** Stores the start, or the checkpoint to go on from. */
  async #begin(
    run: Run,
    steps: HalfSteps,
    lost: BlockLostError | undefined,
  ): Promise<{ iterations: IterationRecord[]; users: StoredFactors; items?: StoredFactors }> {
    const { params, checkpoints, warmStart, onEvent } = run;
    const saved = await checkpoints?.latest();
    if (lost) {
      const from = saved ? 'the last checkpoint' : 'the start';
      onEvent?.({
        type: 'warning',
        message: `${lost.message} Storing the blocks again, and going on from ${from}.`,
      });
    } else run.resumedFrom = saved?.iterations.length;
    if (saved)
      onEvent?.({ type: 'resume', iteration: saved.iterations.length, iterations: saved.iterations });
    const write = (side: Side): Promise<StoredFactors> => {
      const rows = saved?.[side];
      if (!rows && !warmStart && params.init === 'id')
        return steps.draw(
          side,
          (some) => hashIds(side, this.#matrix[side], params, some),
          startShape(params),
        );
      return steps.write(
        side,
        rows
          ? (start, end) => rows.slice(start, end)
          : startFactors(side, this.#matrix[side], params, warmStart),
      );
    };
    // Items are solved first, so their start matters only to conjugate gradient or when nothing is solved.
    const itemsMatter =
      params.maxIter === 0 || (params.solver === 'cg' && (saved ?? warmStart) !== undefined);
    return {
      iterations: [...(saved?.iterations ?? [])],
      users: await write('users'),
      items: itemsMatter ? await write('items') : undefined,
    };
  }

  async #storeRatings({ onProgress }: Run): Promise<StoredRatings> {
    const [matrix, layouts] = [this.#matrix, this.#layouts];
    return (this.#stored ??= {
      matrix,
      layouts,
      blocks: await partition(this.#session, this.#ratingKeys, matrix.rows, layouts, onProgress),
    });
  }
}

async function saveCheckpoint(
  checkpoints: Checkpoints,
  steps: HalfSteps,
  width: number,
  iterations: readonly IterationRecord[],
  users: StoredFactors,
  items: StoredFactors | undefined,
): Promise<void> {
  const [userRows, itemRows] = [
    await steps.read('users', users),
    items && (await steps.read('items', items)),
  ];
  await checkpoints.save({
    iterations,
    users: new PagedMatrix(userRows, width),
    items: itemRows && new PagedMatrix(itemRows, width),
  });
  userRows.release();
  itemRows?.release();
}

function isFinished(iterations: readonly IterationRecord[], { maxIter, tol }: AlsParams): boolean {
  if (iterations.length >= maxIter) return true;
  if (tol === 0 || iterations.length < 2) return false;
  const [before, last] = iterations.slice(-2);
  return before.loss - last.loss <= tol * before.loss;
}
