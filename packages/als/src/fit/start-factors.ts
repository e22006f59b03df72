import { InputError, quoteValue } from '@halfstep/errors';
import type { IdDictionary } from '@halfstep/interactions';
import { avalanche, murmur3 } from '@halfstep/kernel';
import type { Side } from '@halfstep/tables';
import { fitVectors } from '../model/factors.ts';
import type { AlsModel } from '../model/model.ts';
import { fitWidth, type AlsParams } from '../params.ts';
import type { FactorSource } from './half-steps.ts';
import { byteswap64, SparkRandom, type SparkLine } from './spark-random.ts';

/** A newcomer starts near zero so as not to disturb settled rows, but not at zero, where it could stay for good. */
const NEWCOMER_SCALE = 0.01;

/** One side's factors before the first iteration. */
export function startFactors(
  side: Side,
  ids: IdDictionary,
  params: AlsParams,
  earlier?: AlsModel,
): FactorSource {
  const width = fitWidth(params);
  const draw =
    params.init === 'id' ? drawFromIds(side, ids, params) : drawAsSpark(side, ids, params, params.init);
  const carryOver = earlier && carrier(side, ids, params, earlier);
  return (start, end) => {
    const factors = new Float32Array((end - start) * width);
    for (let row = start; row < end; row++) {
      const vector = factors.subarray((row - start) * width, (row - start) * width + params.rank);
      draw(row, vector);
      normalise(vector);
    }
    carryOver?.(factors, start, end);
    return factors;
  };
}

/** Fills a row's vector. Rows come in order. */
type Draw = (row: number, vector: Float32Array) => void;

function drawFromIds(side: Side, ids: IdDictionary, params: AlsParams): Draw {
  const { rank, nonnegative } = params;
  const seed = murmur3(Buffer.from(`${side} ${BigInt(params.seed)}`), 0);
  return (row, vector) => {
    const id = ids.bytes.subarray(ids.offsets[row], ids.offsets[row + 1]);
    // Two hashes, as 32 bits alone would give some of a million ids the same start.
    const [base, stride] = [murmur3(id, seed), murmur3(id, ~seed) | 1];

    for (let column = 0; column < rank; column++) {
      const draw = avalanche((base + Math.imul(stride, column)) | 0) + 0.5;
      vector[column] = (nonnegative ? Math.abs(draw) : draw) / 2 ** 31;
    }
  };
}

function drawAsSpark(side: Side, ids: IdDictionary, params: AlsParams, line: SparkLine): Draw {
  const seeds = new SparkRandom(BigInt(params.seed), line);
  const sideSeed = { users: seeds.nextLong(), items: seeds.nextLong() }[side];
  const blockCount = side === 'users' ? params.numUserBlocks : params.numItemBlocks;
  const generators = Array.from(
    { length: blockCount },
    (_, block) => new SparkRandom(byteswap64(sideSeed ^ BigInt(block)), line),
  );
  // Dense ids ascend by value, which is the order in which Spark draws within each block.
  return (row, vector) => {
    const id = Number(ids.id(row)) | 0;
    if (String(id) !== ids.id(row)) {
      throw new InputError(
        'BAD_SETTING',
        `init "${line}" needs ids that are plain 32-bit integers, as Spark does, but the ${side} include ${quoteValue(ids.id(row))}. Leave init at its default.`,
      );
    }
    const generator = generators[((id % blockCount) + blockCount) % blockCount];

    for (let column = 0; column < vector.length; column++) vector[column] = generator.nextGaussian();
  };
}

function normalise(vector: Float32Array): void {
  let squares = 0;
  for (let column = 0; column < vector.length; column++) squares += vector[column] * vector[column];
  const scale = Math.fround(1 / Math.fround(Math.sqrt(squares)));
  for (let column = 0; column < vector.length; column++) vector[column] *= scale;
}

function carrier(
  side: Side,
  ids: IdDictionary,
  params: AlsParams,
  earlier: AlsModel,
): (factors: Float32Array, start: number, end: number) => void {
  const shape = ({ rank, bias }: AlsParams): string => `rank ${rank}${bias ? ' with bias' : ''}`;
  if (shape(earlier.params) !== shape(params)) {
    throw new InputError(
      'BAD_WARM_START',
      `The model to start from has ${shape(earlier.params)}, and this fit has ${shape(params)}. Make them agree, or start cold.`,
    );
  }
  const width = fitWidth(params);
  const earlierRows = ids.indicesIn(earlier[side].ids);
  if (earlierRows.every((row) => row < 0)) {
    throw new InputError(
      'BAD_WARM_START',
      `The model to start from knows none of these ${side}. Check that it is the right model, or start cold.`,
    );
  }
  return (factors, start, end) => {
    const rows = earlierRows.subarray(start, end);
    const known = fitVectors(
      earlier,
      side,
      rows.filter((row) => row >= 0),
    );
    let next = 0;
    rows.forEach((earlierRow, row) => {
      const vector = factors.subarray(row * width, (row + 1) * width);
      vector.set(
        earlierRow < 0
          ? vector.map((value) => value * NEWCOMER_SCALE)
          : known.subarray(next, (next += width)),
      );
    });
  };
}
