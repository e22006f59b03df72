// Prints what the cost model expects of a billion and ten billion ratings, at this machine's rate on movies.
import { workloadFile } from '../harness/processes.mts';
import { predictIteration } from './cost-model.mts';
import { measureCosts } from './fit-costs.mts';

const [RANK, BLOCKS] = [64, 4096];
/** Handling is as measured with two workers on loopback. */
const HOST = {
  cores: 8,
  linkBitsPerSecond: 10e9,
  barrierSeconds: 0.01,
  handling: { byte: 0.5e-9, scatteredByte: 0.5e-9, task: 1.5e-3 },
};
/** Of users, and of items. */
const RATINGS_EACH = [100, 1000];

const movies = await measureCosts(workloadFile('movies'), RANK, 64);
for (const ratings of [1e9, 1e10]) {
  const sides = RATINGS_EACH.map((length, side) => ({
    solveSeconds: (movies.sides[side].solveSeconds * ratings) / movies.ratings,
    rows: ratings / length,
    lengths: new Map([[length, ratings / length]]),
  }));
  console.log(
    `${ratings / 1e9} billion ratings: ${(sides[0].solveSeconds + sides[1].solveSeconds).toFixed(0)} core-seconds an iteration`,
  );
  for (const workers of [1, 10, 100]) {
    const { seconds, limits, fetchedBytes } = predictIteration(
      { sides, rank: RANK, blocks: BLOCKS },
      { ...HOST, workers, shards: workers },
    );
    const each = Object.entries(limits).map(([name, alone]) => `${name} ${alone.toFixed(1)}`);
    console.log(
      `  ${workers} workers and shards: ${seconds.toFixed(1)} s, ${(fetchedBytes / 1e9).toFixed(0)} GB fetched; ${each.join(', ')}`,
    );
  }
}
