import { SeededRandom } from '@halfstep/kernel';
import { valueAt } from './number-range.ts';
import {
  distinct,
  identityOf,
  isList,
  MAX_TRIALS,
  type GridSearch,
  type NumberRange,
  type Params,
  type RandomSearch,
} from './search-space.ts';

/** Every combination. The last setting changes fastest. */
export function gridPlan({ space }: GridSearch): Params[] {
  return Object.entries(space).reduce<Params[]>(
    (plan, [name, values]) =>
      plan.flatMap((params) => distinct(values).map((value) => ({ ...params, [name]: value }))),
    [{}],
  );
}

/** Distinct random combinations. A longer plan begins with the shorter one, so a search can be extended. */
export function randomPlan({ space, seed = 0 }: RandomSearch, trials: number): Params[] {
  const random = new SeededRandom(seed);
  const plan = new Map<string, Params>();
  // With this many draws, whatever has not come up is almost surely not in the space.
  for (let draws = 0; plan.size < trials && draws < 30 * MAX_TRIALS; draws++) {
    const params = Object.fromEntries(
      Object.entries(space).map(([name, values]) => [
        name,
        isList(values) ? random.pick(values) : drawFrom(values, random),
      ]),
    );
    plan.set(identityOf(params), params);
  }
  return [...plan.values()];
}

function drawFrom(range: NumberRange, random: SeededRandom): number {
  // Rounding would give each bound half the chance of the numbers between.
  return range.integer && !range.log
    ? random.between(range.min, range.max)
    : valueAt(range, random.uniform());
}
