import { SeededRandom } from '@halfstep/kernel';
import { GaussianProcess } from './gaussian-process.ts';
import { shareOf, valueAt } from './number-range.ts';
import type { AutoSearch, Params } from './search-space.ts';

/** How far a trial may lie from the best so far, as a share of each range. Far trials can be very slow to score. */
const REACH = 0.25;
const CANDIDATES = 400;
const LENGTHS = [0.6, 0.3, 1.2];

/**
 * Yields settings to try, and is sent each one's gain: the higher, the better. It tries the start and one step
 * along each axis. From then on it fits a Gaussian process to all trials and picks the most promising point near
 * the best one. Moving all settings at once lets it follow a diagonal ridge, where a search along the axes stalls.
 */
export function* autoPlan({ space, trials, seed = 0 }: AutoSearch): Generator<Params, void, number> {
  const random = new SeededRandom(seed);
  const names = Object.keys(space);
  const dimensions = Object.values(space);
  const toPoint = (values: number[]): number[] =>
    values.map((value, axis) => shareOf(dimensions[axis], value));
  const toValues = (point: number[]): number[] =>
    point.map((share, axis) => valueAt(dimensions[axis], share));
  const tried = new Set<string>();
  const isNew = (values: number[]): boolean => !tried.has(values.join());
  const points: number[][] = [];
  const gains: number[] = [];

  const nextProbe = (): number[] | undefined => {
    const start = dimensions.map((dimension) => dimension.start);
    const steps = toPoint(start).map((share, axis) => {
      const value = valueAt(dimensions[axis], share + (share + REACH <= 1 ? REACH : -REACH));
      return start.map((kept, other) => (other === axis ? value : kept));
    });
    return [start, ...steps].find(isNew);
  };

  const mostPromising = (reach: number): number[] | undefined => {
    const best = points[gains.indexOf(Math.max(...gains))];
    const candidates = Array.from({ length: CANDIDATES }, () =>
      toValues(best.map((share) => share + reach * (2 * random.uniform() - 1))),
    ).filter(isNew);
    const process = fitProcess(points, gains);
    // Curiosity fades as the budget runs out.
    const curiosity = 2 * (1 - points.length / trials);
    const promises = candidates.map((values) => {
      const { mean, deviation } = process.predict(toPoint(values));
      return mean + curiosity * deviation;
    });
    return candidates[promises.indexOf(Math.max(...promises))];
  };

  while (points.length < trials) {
    const values = nextProbe() ?? mostPromising(REACH) ?? mostPromising(1);
    if (values === undefined) return;
    gains.push(yield Object.fromEntries(names.map((name, axis) => [name, values[axis]])));
    points.push(toPoint(values));
    tried.add(values.join());
  }
}

/** Picks each axis's length in turn, by likelihood. */
function fitProcess(points: number[][], gains: number[]): GaussianProcess {
  const values = tame(gains);
  let lengths = points[0].map(() => LENGTHS[0]);
  let best = new GaussianProcess(points, values, lengths);
  for (let axis = 0; axis < lengths.length; axis++) {
    for (const length of LENGTHS.slice(1)) {
      const changed = lengths.map((kept, other) => (other === axis ? length : kept));
      const process = new GaussianProcess(points, values, changed);
      if (process.logLikelihood > best.logLikelihood) [best, lengths] = [process, changed];
    }
  }
  return best;
}

/** Centres the gains and compresses the worst, so that one collapsed model does not drown the differences at the top. */
function tame(gains: number[]): number[] {
  const top = Math.max(...gains);
  const shortfalls = gains.map((gain) => top - gain);
  const positive = shortfalls.filter((shortfall) => shortfall > 0).sort((a, b) => a - b);
  const typical = positive[positive.length >> 1] ?? 1;
  const tamed = shortfalls.map((shortfall) => -Math.log1p(shortfall / typical));
  const mean = tamed.reduce((sum, value) => sum + value) / tamed.length;
  // With nothing to tell the trials apart, any constant but 0 leaves the process uncertain, and so exploring.
  return tamed.map((value) => (positive.length === 0 ? -1 : value - mean));
}
