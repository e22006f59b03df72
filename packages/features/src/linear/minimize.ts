import { dot } from '@halfstep/kernel';

export interface Evaluated {
  readonly value: number;
  readonly gradient: Float64Array;
}

/** A smooth, convex function. */
export type Objective = (point: Float64Array) => Promise<Evaluated>;

/** Given the coordinates that may move, returns a function that applies their estimated inverse Hessian. */
export type InverseCurvature = (isFree: (at: number) => boolean) => (vector: Float64Array) => Float64Array;

export interface MinimizeOptions {
  readonly maxIter: number;
  readonly tol: number;
  /** Adds the sum of `l1[i] * |point[i]|` to the objective. */
  readonly l1: Float64Array;
  readonly curvatureAt: (point: Float64Array) => InverseCurvature;
}

export interface Minimum {
  readonly point: Float64Array;
  /** The value at the start and after each iteration. */
  readonly history: number[];
  /** False when `maxIter` ended the search. */
  readonly converged: boolean;
}

interface Position extends Evaluated {
  readonly point: Float64Array;
}

interface Correction {
  readonly step: Float64Array;
  readonly gradientChange: Float64Array;
  readonly curvature: number;
}

const CORRECTIONS = 10;
/** The search stops once the value has barely fallen over this many iterations, as in Spark. */
const STALL_WINDOW = 20;
/** The Hessian is estimated again after these iterations, which thin out as it changes less and less. */
const REFRESH_AFTER = [1, 2, 3, 4, 6, 12, 30];
const SUFFICIENT_DECREASE = 1e-4;
const MAX_BACKTRACKS = 30;
/** A predicted decrease below this share of the value would be lost in floating-point rounding. */
const RESOLUTION = 1e-15;

/** L-BFGS, which becomes OWL-QN (Andrew and Gao, 2007) in the coordinates that have an L1 penalty. */
export async function minimize(
  objective: Objective,
  start: Float64Array,
  { maxIter, tol, l1, curvatureAt }: MinimizeOptions,
): Promise<Minimum> {
  const evaluate = async (point: Float64Array): Promise<Position> => {
    const { value, gradient } = await objective(point);
    return { point, gradient, value: point.reduce((sum, x, at) => sum + l1[at] * Math.abs(x), value) };
  };
  let here = await evaluate(start);
  let corrections: Correction[] = [];
  let inverse = curvatureAt(start);
  const history = [here.value];
  for (;;) {
    const slope = pseudoGradient(here, l1);
    const stalled = (history.at(-STALL_WINDOW) ?? Infinity) - here.value <= tol * history[0];
    const converged = stalled || Math.sqrt(dot(slope, slope)) <= Math.max(tol * here.value, 1e-10);
    if (converged || history.length > maxIter) return { point: here.point, history, converged };

    const precondition = inverse((at) => here.point[at] !== 0 || slope[at] !== 0);
    const direction = descentDirection(slope, corrections, precondition);
    const next = await lineSearch(evaluate, here, slope, direction, l1);
    if (!next) {
      if (corrections.length === 0) return { point: here.point, history, converged: true };
      corrections = [];
      continue;
    }
    const step = difference(next.point, here.point);
    const gradientChange = difference(next.gradient, here.gradient);
    // Coordinates that did not move are left out, as they say nothing of the curvature among the others.
    for (let at = 0; at < step.length; at++) if (step[at] === 0) gradientChange[at] = 0;
    const curvature = dot(step, gradientChange);
    if (curvature > 0)
      corrections = [{ step, gradientChange, curvature }, ...corrections].slice(0, CORRECTIONS);
    here = next;
    history.push(here.value);
    if (REFRESH_AFTER.includes(history.length - 1)) [inverse, corrections] = [curvatureAt(here.point), []];
  }
}

/** The gradient with the L1 term. At 0 it is the one-sided derivative that descends, or 0 if none does. */
function pseudoGradient({ point, gradient }: Position, l1: Float64Array): Float64Array {
  return gradient.map((slope, at) =>
    point[at] === 0
      ? Math.sign(slope) * Math.max(Math.abs(slope) - l1[at], 0)
      : slope + Math.sign(point[at]) * l1[at],
  );
}

/** The two-loop recursion; `corrections` are newest first. */
function descentDirection(
  slope: Float64Array,
  corrections: readonly Correction[],
  precondition: (vector: Float64Array) => Float64Array,
): Float64Array {
  let direction: Float64Array = slope.map((value) => -value);
  const alphas = corrections.map(({ step, gradientChange, curvature }) => {
    const alpha = dot(step, direction) / curvature;
    addScaled(direction, gradientChange, -alpha);
    return alpha;
  });
  const [newest] = corrections;
  const scale = newest
    ? newest.curvature / dot(newest.gradientChange, precondition(newest.gradientChange))
    : 1;
  direction = precondition(direction).map((value) => value * scale);
  for (let index = corrections.length - 1; index >= 0; index--) {
    const { step, gradientChange, curvature } = corrections[index];
    addScaled(direction, step, alphas[index] - dot(gradientChange, direction) / curvature);
  }
  return direction;
}

/** Backtracks until the value falls enough. A penalised coordinate stops at zero rather than cross it. */
async function lineSearch(
  evaluate: (point: Float64Array) => Promise<Position>,
  here: Position,
  slope: Float64Array,
  direction: Float64Array,
  l1: Float64Array,
): Promise<Position | undefined> {
  for (let tries = 0, length = 1; tries < MAX_BACKTRACKS; tries++) {
    const point = here.point.map((x, at) => {
      const moved = x + length * direction[at];
      return l1[at] > 0 && moved * (x || -slope[at]) <= 0 ? 0 : moved;
    });
    const predicted = -dot(slope, difference(point, here.point));
    if (Math.abs(predicted) <= RESOLUTION * here.value) return undefined;
    if (predicted < 0) {
      length /= 2;
      continue;
    }
    const next = await evaluate(point);
    const actual = here.value - next.value;
    if (actual >= SUFFICIENT_DECREASE * predicted) return next;
    // Shrinks the step to the minimum of the interpolating parabola, by a factor between 0.1 and 0.5.
    length *= Math.min(Math.max(predicted / (2 * (predicted - actual)) || 0, 0.1), 0.5);
  }
  return undefined;
}

function difference(left: Float64Array, right: Float64Array): Float64Array {
  return left.map((value, at) => value - right[at]);
}

export function addScaled(target: Float64Array, source: Float64Array, scale: number): void {
  for (let at = 0; at < target.length; at++) target[at] += scale * source[at];
}
