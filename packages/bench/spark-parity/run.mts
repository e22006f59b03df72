// Compares ALS predictions with PySpark's on MovieLens, from the same seed and blocks.
import { flagsOf, halfstep, realData, runPython, scratchPath } from '../harness/processes.mts';

const [MAX_DIFFERENCE, MAX_RMSE_SHARE] = [2e-3, 0.01];
const file = realData('movielens-small/ratings.csv');
const shared = { rank: 10, maxIter: 10, regParam: 0.1, seed: 42, numUserBlocks: 10, numItemBlocks: 10 };
const cases = {
  explicit: shared,
  implicit: { ...shared, implicitPrefs: true, alpha: 5 },
  nonnegative: { ...shared, nonnegative: true },
};

const { result } = runPython<{ spark: string; ratings: number[]; fits: number[][] }>(
  'spark',
  new URL('predict.py', import.meta.url),
  {
    file,
    fits: Object.values(cases),
  },
);
const rmse = (predictions: number[]): number =>
  Math.sqrt(
    predictions.reduce((sum, value, row) => sum + (value - result.ratings[row]) ** 2, 0) / predictions.length,
  );

for (const [index, [name, params]] of Object.entries(cases).entries()) {
  halfstep(['train', file, '--out', scratchPath(name), '--init', 'spark', ...flagsOf(params)]);
  const ours = halfstep<{ prediction: number }[]>(['predict', scratchPath(name), file]).result.map(
    ({ prediction }) => prediction,
  );
  const theirs = result.fits[index];
  const difference = theirs.reduce(
    (largest, value, row) => Math.max(largest, Math.abs(value - ours[row])),
    0,
  );
  const agrees =
    name === 'nonnegative'
      ? Math.abs(rmse(ours) / rmse(theirs) - 1) <= MAX_RMSE_SHARE
      : difference <= MAX_DIFFERENCE;
  const errors =
    name === 'implicit' ? '' : `; training RMSE ${rmse(ours).toFixed(6)} against ${rmse(theirs).toFixed(6)}`;
  console.log(
    `${name}: ${ours.length} predictions differ from Spark ${result.spark}'s by at most ${difference.toExponential(1)}${errors}: ${agrees ? 'ok' : 'FAILED'}`,
  );
  if (!agrees) process.exitCode = 1;
}
