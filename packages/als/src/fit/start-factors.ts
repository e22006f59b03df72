import { InputError, quoteValue } from '@halfstep/errors';
import type { IdDictionary } from '@halfstep/interactions';
import { avalanche, murmur3 } from '@halfstep/kernel';
import type { Side } from '@halfstep/tables';
import { fitVector } from '../model/factors.ts';
import type { AlsModel } from '../model/model.ts';
import { fitWidth, type AlsParams } from '../params.ts';
import { byteswap64, SparkRandom, type SparkLine } from './spark-random.ts';

/** A newcomer starts near zero so as not to disturb settled rows, but not at zero, where it could stay for good. */
const NEWCOMER_SCALE = 0.01;

/** One side's factors before the first iteration, by dense id. */
export function startFactors(
  side: Side,
  ids: IdDictionary,
  params: AlsParams,
  earlier?: AlsModel,
): Float32Array {
  const factors = new Float32Array(ids.size * fitWidth(params));
  if (params.init === 'id') drawFromIds(factors, side, ids, params);
  else drawAsSpark(factors, side, ids, params, params.init);
  if (earlier) carryOver(factors, side, ids, params, earlier);
  return factors;
}

function drawFromIds(factors: Float32Array, side: Side, ids: IdDictionary, params: AlsParams): void {
  const { rank, nonnegative } = params;
  const width = fitWidth(params);
  const seed = murmur3(Buffer.from(`${side} ${BigInt(params.seed)}`), 0);
  for (let row = 0; row < ids.size; row++) {
    const id = ids.bytes.subarray(ids.offsets[row], ids.offsets[row + 1]);
    // Two hashes, as 32 bits alone would give some of a million ids the same start.
    const [base, stride] = [murmur3(id, seed), murmur3(id, ~seed) | 1];
    const vector = factors.subarray(row * width, row * width + rank);
    for (let column = 0; column < rank; column++) {
      const draw = avalanche((base + Math.imul(stride, column)) | 0) + 0.5;
      vector[column] = (nonnegative ? Math.abs(draw) : draw) / 2 ** 31;
    }
    normalise(vector);
  }
}

function drawAsSpark(
  factors: Float32Array,
  side: Side,
  ids: IdDictionary,
  params: AlsParams,
  line: SparkLine,
): void {
  const seeds = new SparkRandom(BigInt(params.seed), line);
  const sideSeed = { users: seeds.nextLong(), items: seeds.nextLong() }[side];
  const blockCount = side === 'users' ? params.numUserBlocks : params.numItemBlocks;
  const generators = Array.from(
    { length: blockCount },
    (_, block) => new SparkRandom(byteswap64(sideSeed ^ BigInt(block)), line),
  );
  const width = fitWidth(params);
  // Dense ids ascend by value, which is the order in which Spark draws within each block.
  for (let row = 0; row < ids.size; row++) {
    const id = Number(ids.id(row)) | 0;
    if (String(id) !== ids.id(row)) {
      throw new InputError(
        'BAD_SETTING',
        `init "${line}" needs ids that are plain 32-bit integers, as Spark does, but the ${side} include ${quoteValue(ids.id(row))}. Leave init at its default.`,
      );
    }
    const generator = generators[((id % blockCount) + blockCount) % blockCount];
    const vector = factors.subarray(row * width, row * width + params.rank);
    for (let column = 0; column < vector.length; column++) vector[column] = generator.nextGaussian();
    normalise(vector);
  }
}

function normalise(vector: Float32Array): void {
  let squares = 0;
  for (let column = 0; column < vector.length; column++) squares += vector[column] * vector[column];
  const scale = Math.fround(1 / Math.fround(Math.sqrt(squares)));
  for (let column = 0; column < vector.length; column++) vector[column] *= scale;
}

function carryOver(
  factors: Float32Array,
  side: Side,
  ids: IdDictionary,
  params: AlsParams,
  earlier: AlsModel,
): void {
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
  earlierRows.forEach((earlierRow, row) => {
    const vector = factors.subarray(row * width, (row + 1) * width);
    vector.set(
      earlierRow < 0 ? vector.map((value) => value * NEWCOMER_SCALE) : fitVector(earlier, side, earlierRow),
    );
  });
}
