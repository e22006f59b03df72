import { randomUUID } from 'node:crypto';
import { InputError, quoteValue } from '@halfstep/errors';
import {
  inOrder,
  partLength,
  rowCountOf,
  runWithBlocks,
  StoredKeys,
  type Block,
  type Matrix,
  type OnProgress,
  type Session,
  type SizeAdvice,
  type Task,
} from '@halfstep/executor';
import type { RatingMatrix } from '@halfstep/interactions';
import { loadKernel, selectDenseRows } from '@halfstep/kernel';
import { memoryBudget, Spool } from '@halfstep/resources';
import { findOutsizeRatings } from '@halfstep/model';
import type { Side } from '@halfstep/tables';
import type { Equation } from '../equation.ts';
import type { GramBlock, SolvedBlock, StartParams } from '../tasks.ts';
import type { StartShape } from './id-start.ts';
import type { Layout } from './layout.ts';
import type { Layouts, Partition } from './partition.ts';
import { sizeAdvice } from './size-advice.ts';
import { driverBytes, gatheredSolveBytes, solveBytes } from './task-size.ts';

/** One side's factors in the store. */
export interface StoredFactors {
  readonly matrix: Matrix;
  /** All zeros for explicit ratings. */
  readonly gram: Float64Array;
}

export interface SolvedSide extends StoredFactors {
  readonly loss: number;
  readonly penalty: number;
  readonly singularRows: number;
}

export interface StoredRatings {
  readonly matrix: RatingMatrix;
  readonly layouts: Layouts;
  readonly blocks: Partition;
}

/** Gives the factors of the dense ids from `start` up to `end`. It is asked for each range in turn. */
export type FactorSource = (start: number, end: number) => Float32Array;

/** A decomposition costs about as much as this many short rows save on the dual path. */
const SHORT_ROWS_WORTH_A_SPECTRUM = 100;
/** The Gram matrices that wait to be summed may take this share of the room for work. */
const PENDING_GRAM_SHARE = 1 / 4;
const CONCURRENT_TRANSFERS = 4;
/** A part on its way into or out of the store is held as it came, in its new order, and with its bias terms. */
const PART_COPIES = 3;

/** Moves factors into and out of a session's store, and solves one side from the other there. */
export class HalfSteps {
  readonly #session: Session;
  readonly #ratings: StoredRatings;
  readonly #equation: Equation;
  readonly #keys: StoredKeys;
  readonly #needs: Pick<SizeAdvice, 'mostBytes' | 'besideBytes'>;
  readonly #onProgress: OnProgress | undefined;
  readonly #series: Record<Side, string>;
  readonly #wantsSpectrum: Record<Side, boolean>;

  constructor(session: Session, ratings: StoredRatings, equation: Equation, onProgress?: OnProgress) {
    this.#onProgress = onProgress;
    this.#session = session;
    this.#ratings = ratings;
    this.#equation = equation;
    this.#keys = new StoredKeys(session.store);
    this.#series = { users: `users ${randomUUID()}`, items: `items ${randomUUID()}` };

    this.#needs = needsOf(ratings, equation.rank);
    const { users, items } = ratings.layouts;
    this.#wantsSpectrum = { users: wantsSpectrum(users, equation), items: wantsSpectrum(items, equation) };
  }

  /** Stores factors given by dense id. Their Gram matrix has the bits that a half-step would have given it. */
  async write(side: Side, factorsOf: FactorSource): Promise<StoredFactors> {
    const { bounds, order } = this.#ratings.layouts[side];
    const matrix = this.#newMatrix(side);
    const gram = new Float64Array(matrix.width ** 2);
    for (let part = 0; part + 1 < bounds.length; part++) {
      this.#onProgress?.(`starting ${side}`, part, bounds.length - 1);
      memoryBudget.clearFor(PART_COPIES * 4 * partLength({ matrix, part }));
      const [start, end] = [bounds[part], bounds[part + 1]];
      const values = selectDenseRows(
        factorsOf(start, end),
        matrix.width,
        order.subarray(start, end).map((row) => row - start),
      );
      if (this.#equation.alpha !== undefined) addTo(gram, loadKernel().gram(values, matrix.width));
      await this.#session.store.putPart({ matrix, part }, values);
    }
    this.#onProgress?.(`starting ${side}`, 1, 1);
    return { matrix, gram };
  }

  /** Has tasks draw the factors from their ids' hashes, which are a small part of their size. */
  async draw(
    side: Side,
    hashesOf: (rows: Int32Array) => Int32Array,
    shape: StartShape,
  ): Promise<StoredFactors> {
    const { bounds, order } = this.#ratings.layouts[side];
    const matrix = this.#newMatrix(side);
    const gram = new Float64Array(matrix.width ** 2);
    const stage = `starting ${side}`;
    const params: StartParams = { ...shape, wantsGram: this.#equation.alpha !== undefined };
    const run = (block: number): Promise<Block> => {
      const task = { kind: 'als.start', params, stage, block, blocks: {}, output: { matrix, part: block } };
      const hashes = hashesOf(order.subarray(bounds[block], bounds[block + 1]));
      return runWithBlocks(
        this.#session,
        this.#keys,
        { ...task, advice: sizeAdvice(bounds.length - 1, this.#needs) },
        { ids: { hashes } },
      );
    };
    let done = 0;
    for await (const result of inOrder(bounds.length - 1, () => 2 * this.#session.slots + 1, run)) {
      addTo(gram, result.gram as Float64Array);
      this.#onProgress?.(stage, ++done, bounds.length - 1);
    }
    return { matrix, gram };
  }

  /** The factors by dense id, part by part. `convert` may change their width. */
  async read(
    side: Side,
    { matrix }: StoredFactors,
    convert = (rows: Float32Array): Float32Array => rows,
  ): Promise<Spool<Float32Array>> {
    const { order, bounds } = this.#ratings.layouts[side];
    const { width } = matrix;
    const factors = new Spool<Float32Array>(Float32Array, side);
    const partBytes = (4 * width * order.length) / (bounds.length - 1);
    const window = (): number =>
      Math.max(
        Math.min(CONCURRENT_TRANSFERS, Math.floor(memoryBudget.workRoom / partBytes / PART_COPIES)),
        1,
      );
    const getPart = (part: number): Promise<Float32Array> => {
      memoryBudget.clearFor(PART_COPIES * 4 * partLength({ matrix, part }));
      return this.#session.store.getPart({ matrix, part });
    };
    let position = 0;
    for await (const values of inOrder(bounds.length - 1, window, getPart)) {
      const first = position;
      position += values.length / width;
      factors.append(convert(byDenseId(values, order.subarray(first, position), first)));
      this.#onProgress?.(`collecting ${side}`, position, order.length);
    }
    return factors;
  }

  /** Solves `side` from the other side's factors, and deletes the factors that this supersedes. */
  async solve(
    side: Side,
    iteration: number,
    source: StoredFactors,
    superseded: StoredFactors | undefined,
    isReadNext: boolean,
  ): Promise<SolvedSide> {
    const previous = this.#equation.solver === 'cg' ? superseded?.matrix : undefined;
    if (superseded && !previous) await this.#keys.delete(superseded.matrix.key);
    const gramKey = await this.#putGram(side, source.gram);
    const matrix = this.#newMatrix(side, isReadNext);
    const blocks = this.#ratings.blocks[side];
    const { entries } = this.#ratings.layouts[side];
    const stage = `${side} ${iteration}`;
    const taskFor = (block: number): Task => ({
      kind: 'als.solve',
      params: { ...this.#equation, sourceCount: rowCountOf(source.matrix) },
      stage,
      block,
      blocks: { ratings: blocks[block].key, ...(gramKey && { gram: gramKey }) },
      matrices: {
        source: {
          matrix: source.matrix,
          namedBy: { block: 'ratings', column: 'columns' },
          count: blocks[block].named,
        },
        ...(previous && { previous: { matrix: previous, part: block } }),
      },
      output: { matrix, part: block },
      workBytes: solveBytes({ entries: entries[block], named: blocks[block].named }, matrix.width),
      advice: sizeAdvice(blocks.length, this.#needs),
    });

    const total = {
      matrix,
      gram: new Float64Array(source.gram.length),
      loss: 0,
      penalty: 0,
      singularRows: 0,
    };
    const window = (): number =>
      Math.max(2 * this.#session.slots, (PENDING_GRAM_SHARE * memoryBudget.workRoom) / total.gram.byteLength);
    let block = 0;
    this.#onProgress?.(stage, 0, blocks.length);
    // Summed in block order, however the tasks finish, so that the bits never vary.
    for await (const result of inOrder(blocks.length, window, (index) => this.#session.run(taskFor(index)))) {
      const { summary, gram } = result as SolvedBlock;
      const [loss, penalty, singularRows, overflowRow] = summary;
      if (overflowRow >= 0) throw this.#overflowError(side, matrix.bounds[block] + overflowRow);
      addTo(total.gram, gram);
      total.loss += loss;
      total.penalty += penalty;
      total.singularRows += singularRows;
      this.#onProgress?.(stage, ++block, blocks.length);
    }
    if (gramKey) await this.#keys.delete(gramKey);
    if (previous) await this.#keys.delete(previous.key);
    return total;
  }

  discard(): Promise<void> {
    return this.#keys.discardAll();
  }

  /** Workers fetch ahead only what another half-step will read. */
  #newMatrix(side: Side, isReadNext = true): Matrix {
    return {
      key: this.#keys.create(side),
      width: this.#equation.rank,
      bounds: this.#ratings.layouts[side].bounds,
      ...(isReadNext && { series: this.#series[side] }),
    };
  }

  async #putGram(side: Side, gram: Float64Array): Promise<string | undefined> {
    if (this.#equation.alpha === undefined) return undefined;
    const spectrum = this.#wantsSpectrum[side] ? loadKernel().decompose(gram, this.#equation.rank) : {};
    return this.#keys.put('gram', { gram, ...spectrum } satisfies GramBlock);
  }

  #overflowError(side: Side, position: number): InputError {
    const { matrix, layouts } = this.#ratings;
    const id = matrix[side].id(layouts[side].order[position]);
    const outsize = findOutsizeRatings({
      history: matrix.rows,
      users: { ids: matrix.users },
      items: { ids: matrix.items },
    });
    const cause = outsize ?? 'Scale the ratings down, lower alpha or raise regParam.';
    return new InputError(
      'FIT_OVERFLOW',
      `The factors of ${side.slice(0, -1)} ${quoteValue(id)} grew beyond float32. ${cause}`,
    );
  }
}

function needsOf(
  { matrix, layouts, blocks }: StoredRatings,
  width: number,
): Pick<SizeAdvice, 'mostBytes' | 'besideBytes'> {
  const needs = (['users', 'items'] as const).flatMap((side) => {
    const { bounds, entries } = layouts[side];
    return blocks[side].map(({ named }, block) =>
      gatheredSolveBytes({ rows: bounds[block + 1] - bounds[block], entries: entries[block], named }, width),
    );
  });
  const { users, items } = matrix;
  return {
    mostBytes: Math.max(...needs),
    besideBytes: driverBytes(users.size + items.size, users.bytes.length + items.bytes.length, width),
  };
}

/** A part's rows, which stand in the given order, as rows from the dense id `first` on. */
function byDenseId(values: Float32Array, order: Int32Array, first: number): Float32Array {
  const [rows, width] = [new Float32Array(values.length), values.length / order.length];
  for (let place = 0, from = 0; place < order.length; place++) {
    for (let to = (order[place] - first) * width, end = to + width; to < end;) rows[to++] = values[from++];
  }
  return rows;
}

function addTo(total: Float64Array, terms: Float64Array): void {
  for (let at = 0; at < terms.length; at++) total[at] += terms[at];
}

function wantsSpectrum({ lengths }: Layout, { rank, solver }: Equation): boolean {
  // Conjugate gradient is preconditioned with it.
  if (solver !== 'exact') return solver === 'cg';
  let shortRows = 0;
  for (let row = 0; row < lengths.length && shortRows < SHORT_ROWS_WORTH_A_SPECTRUM; row++)
    if (lengths[row] <= rank / 2) shortRows++;
  return shortRows >= SHORT_ROWS_WORTH_A_SPECTRUM;
}
