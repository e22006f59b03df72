import type { Dimension, Search } from '@halfstep/evaluation';
import { AUTO_KEYS, type Job } from '../job/job-schema.ts';

type Tune = NonNullable<Job['tune']>;

const DEFAULT_TRIALS = 30;

const IMPLICIT_SPACE: Readonly<Record<string, Dimension>> = {
  'als.rank': { start: 32, min: 4, max: 256, log: true, integer: true },
  'als.regParam': { start: 0.2, min: 0.003, max: 30, log: true },
  'als.alpha': { start: 8, min: 0.3, max: 300, log: true },
};

const EXPLICIT_SPACE: Readonly<Record<string, Dimension>> = {
  'als.rank': { start: 20, min: 2, max: 200, log: true, integer: true },
  'als.regParam': { start: 0.1, min: 0.01, max: 1, log: true },
};

export function searchOf(
  { grid, random, auto, trials = DEFAULT_TRIALS, seed }: Tune,
  isImplicit: boolean,
): Search {
  if (random) return { strategy: 'random', space: random, trials, seed };
  if (grid) {
    // Cleaning varies slowest, so that trials which share blocks follow each other.
    const byCost = Object.entries(grid).sort(
      ([left], [right]) => Number(right.startsWith('clean.')) - Number(left.startsWith('clean.')),
    );
    return { strategy: 'grid', space: Object.fromEntries(byCost) };
  }
  const keys: readonly string[] = Array.isArray(auto) ? auto : AUTO_KEYS;
  const space = Object.entries(isImplicit ? IMPLICIT_SPACE : EXPLICIT_SPACE).filter(([key]) =>
    keys.includes(key),
  );
  return { strategy: 'auto', space: Object.fromEntries(space), trials, seed };
}

/** The values of a setting that some fit may have: those that the search tries, or else the job's own. */
export function valuesTried<Section extends 'als' | 'clean'>(
  job: Job,
  section: Section,
  key: keyof Job[Section] & string,
): unknown[] {
  const space = (job.tune?.grid ?? job.tune?.random)?.[`${section}.${key}`] ?? [job[section][key]];
  return Array.isArray(space) ? space.map((value) => value ?? undefined) : [space.min, space.max];
}

/** Validation imitates the job's own split, so that what wins there is what wins on the test rows. */
export function validationSplit(
  { folds, validationFraction, seed }: Tune,
  split: Job['split'],
): NonNullable<Job['split']> {
  // The test split may have the same seed, and must not draw the same numbers.
  const own = { seed: seed + 1_000_003 };
  if (folds !== undefined) return { by: 'kFold', folds, ...own };
  const by = split === undefined || split.by === 'givenN' ? 'user' : split.by;
  return {
    by: by === 'leaveOneOut' && validationFraction ? 'user' : by,
    testFraction: validationFraction,
    ...own,
  };
}
