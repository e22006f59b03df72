import { InputError, quoteValue } from '@halfstep/errors';
import { inOrder, StoredKeys, type Matrix, type Session, type Task } from '@halfstep/executor';
import { loadKernel, selectDenseRows } from '@halfstep/kernel';
import type { Side } from '@halfstep/tables';
import type { Equation } from '../equation.ts';
import type { RatingMatrix } from '../rating-matrix.ts';
import type { GramBlock, SolvedBlock } from '../tasks.ts';
import type { Partition, PartitionedSide } from './partition.ts';
import { sizeAdvice } from './size-advice.ts';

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
  readonly partition: Partition;
  readonly blockKeys: Readonly<Record<Side, readonly string[]>>;
}

/** A decomposition costs about as much as this many short rows save on the dual path. */
const SHORT_ROWS_WORTH_A_SPECTRUM = 100;
/** Bounds the Gram matrices that wait to be summed. */
const PENDING_GRAM_BYTES = 256 * 2 ** 20;
const CONCURRENT_TRANSFERS = 4;

/** Moves factors into and out of a session's store, and solves one side from the other there. */
export class HalfSteps {
  readonly #session: Session;
  readonly #ratings: StoredRatings;
  readonly #equation: Equation;
  readonly #keys: StoredKeys;
  readonly #wantsSpectrum: Record<Side, boolean>;

  constructor(session: Session, ratings: StoredRatings, equation: Equation) {
    this.#session = session;
    this.#ratings = ratings;
    this.#equation = equation;
    this.#keys = new StoredKeys(session.store);
    const { users, items } = ratings.partition;
    this.#wantsSpectrum = { users: wantsSpectrum(users, equation), items: wantsSpectrum(items, equation) };
  }

  /** Stores factors given by dense id. Their Gram matrix has the bits that a half-step would have given it. */
  async write(side: Side, factors: Float32Array): Promise<StoredFactors> {
    const { bounds, order } = this.#ratings.partition[side];
    const matrix = this.#newMatrix(side);
    const gram = new Float64Array(matrix.width ** 2);
    for (let part = 0; part + 1 < bounds.length; part++) {
      const values = selectDenseRows(factors, matrix.width, order.subarray(bounds[part], bounds[part + 1]));
      if (this.#equation.alpha !== undefined) addTo(gram, loadKernel().gram(values, matrix.width));
      await this.#session.store.putPart({ matrix, part }, values);
    }
    return { matrix, gram };
  }

  /** The factors by dense id. */
  async read(side: Side, { matrix }: StoredFactors): Promise<Float32Array> {
    const { order, blocks } = this.#ratings.partition[side];
    const { width } = matrix;
    const factors = new Float32Array(order.length * width);
    const getPart = (part: number): Promise<Float32Array> => this.#session.store.getPart({ matrix, part });
    let position = 0;
    for await (const values of inOrder(blocks.length, () => CONCURRENT_TRANSFERS, getPart)) {
      for (let at = 0; at < values.length; at += width)
        factors.set(values.subarray(at, at + width), order[position++] * width);
    }
    return factors;
  }

  /** Solves `side` from the other side's factors, and deletes the factors that this supersedes. */
  async solve(
    side: Side,
    iteration: number,
    source: StoredFactors,
    superseded?: StoredFactors,
  ): Promise<SolvedSide> {
    const previous = this.#equation.solver === 'cg' ? superseded?.matrix : undefined;
    if (superseded && !previous) await this.#keys.delete(superseded.matrix.key);
    const gramKey = await this.#putGram(side, source.gram);
    const matrix = this.#newMatrix(side);
    const blockKeys = this.#ratings.blockKeys[side];
    const taskFor = (block: number): Task => ({
      kind: 'als.solve',
      params: this.#equation,
      stage: `${side} ${iteration}`,
      block,
      blocks: { ratings: blockKeys[block], ...(gramKey && { gram: gramKey }) },
      matrices: {
        source: { matrix: source.matrix, runs: { block: 'ratings', column: 'sourceRuns' } },
        ...(previous && { previous: { matrix: previous, part: block } }),
      },
      output: { matrix, part: block },
      advice: sizeAdvice(blockKeys.length),
    });

    const total = {
      matrix,
      gram: new Float64Array(source.gram.length),
      loss: 0,
      penalty: 0,
      singularRows: 0,
    };
    const window = (): number =>
      Math.max(2 * this.#session.slots, PENDING_GRAM_BYTES / total.gram.byteLength);
    let block = 0;
    // Summed in block order, however the tasks finish, so that the bits never vary.
    for await (const result of inOrder(blockKeys.length, window, (index) =>
      this.#session.run(taskFor(index)),
    )) {
      const { summary, gram } = result as SolvedBlock;
      const [loss, penalty, singularRows, overflowRow] = summary;
      if (overflowRow >= 0) throw this.#overflowError(side, matrix.bounds[block] + overflowRow);
      addTo(total.gram, gram);
      total.loss += loss;
      total.penalty += penalty;
      total.singularRows += singularRows;
      block++;
    }
    if (gramKey) await this.#keys.delete(gramKey);
    if (previous) await this.#keys.delete(previous.key);
    return total;
  }

  discard(): Promise<void> {
    return this.#keys.discardAll();
  }

  #newMatrix(side: Side): Matrix {
    return {
      key: this.#keys.create(side),
      width: this.#equation.rank,
      bounds: this.#ratings.partition[side].bounds,
    };
  }

  async #putGram(side: Side, gram: Float64Array): Promise<string | undefined> {
    if (this.#equation.alpha === undefined) return undefined;
    const spectrum = this.#wantsSpectrum[side] ? loadKernel().decompose(gram, this.#equation.rank) : {};
    return this.#keys.put('gram', { gram, ...spectrum } satisfies GramBlock);
  }

  #overflowError(side: Side, position: number): InputError {
    const id = this.#ratings.matrix[side].id(this.#ratings.partition[side].order[position]);
    return new InputError(
      'FIT_OVERFLOW',
      `The factors of ${side.slice(0, -1)} ${quoteValue(id)} grew beyond float32. Scale the ratings down, lower alpha or raise regParam.`,
    );
  }
}

function addTo(total: Float64Array, terms: Float64Array): void {
  for (let at = 0; at < terms.length; at++) total[at] += terms[at];
}

function wantsSpectrum({ blocks }: PartitionedSide, { rank, solver }: Equation): boolean {
  // Conjugate gradient is preconditioned with it.
  if (solver !== 'exact') return solver === 'cg';
  let shortRows = 0;
  for (const { offsets } of blocks) {
    for (let row = 0; row + 1 < offsets.length; row++)
      if (offsets[row + 1] - offsets[row] <= rank / 2) shortRows++;
  }
  return shortRows >= SHORT_ROWS_WORTH_A_SPECTRUM;
}
