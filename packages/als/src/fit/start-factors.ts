import { InputError, quoteValue } from '@halfstep/errors';
import type { IdDictionary } from '@halfstep/interactions';
import { allRows } from '@halfstep/kernel';
import type { Side } from '@halfstep/tables';
import { fitVectors } from '../model/factors.ts';
import type { AlsModel } from '../model/model.ts';
import { fitWidth, type AlsParams } from '../params.ts';
import type { FactorSource } from './half-steps.ts';
import { drawFromHashes, hashIds, normalise, startShape } from './id-start.ts';
import { byteswap64, SparkRandom, type SparkLine } from './spark-random.ts';

/** A newcomer starts near zero so as not to disturb settled rows, but not at zero, where it could stay for good. */
const NEWCOMER_SCALE = 0.01;

/** One side's factors before the first iteration, for the starts that only the driver can make. */
export function startFactors(
  side: Side,
  ids: IdDictionary,
  params: AlsParams,
  earlier?: AlsModel,
): FactorSource {
  const width = fitWidth(params);
  const draw = params.init === 'id' ? undefined : drawAsSpark(side, ids, params, params.init);
  const carryOver = earlier && carrier(side, ids, params, earlier);
  return (start, end) => {
    const factors = new Float32Array((end - start) * width);
    if (draw) {
      for (let row = start; row < end; row++)
        draw(row, factors.subarray((row - start) * width, (row - start) * width + params.rank));
    } else {
      const rows = allRows(end - start).map((row) => start + row);
      drawFromHashes(hashIds(side, ids, params, rows), startShape(params), factors);
    }
    carryOver?.(factors, start, end);
    return factors;
  };
}

/** What it returns fills a row's vector. Rows must come in order. */
function drawAsSpark(
  side: Side,
  ids: IdDictionary,
  params: AlsParams,
  line: SparkLine,
): (row: number, vector: Float32Array) => void {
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
    normalise(vector);
  };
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
