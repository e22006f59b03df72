import { InputError, formatCount, quoteValue } from '@halfstep/errors';

/** Settings by name. Values must survive JSON, so that finished trials can be stored. */
export type Params = Readonly<Record<string, unknown>>;

/** Both bounds are inclusive. */
export interface NumberRange {
  readonly min: number;
  readonly max: number;
  /** Treats equal ratios, rather than equal differences, as equal steps. */
  readonly log?: boolean;
  readonly integer?: boolean;
}

export interface Dimension extends NumberRange {
  readonly start: number;
}

export interface GridSearch {
  readonly strategy: 'grid';
  readonly space: Readonly<Record<string, readonly unknown[]>>;
}

export interface RandomSearch {
  readonly strategy: 'random';
  readonly space: Readonly<Record<string, readonly unknown[] | NumberRange>>;
  readonly trials: number;
  readonly seed?: number;
}

export interface AutoSearch {
  readonly strategy: 'auto';
  readonly space: Readonly<Record<string, Dimension>>;
  readonly trials: number;
  readonly seed?: number;
}

export type Search = GridSearch | RandomSearch | AutoSearch;

export const MAX_TRIALS = 1000;
/** Choosing a trial takes time cubic in the trials so far. */
const MAX_AUTO_TRIALS = 200;

/** Checks a search, and gives the most trials that it can run. A small space may run out sooner. */
export function plannedTrials(search: Search): number {
  const entries = Object.entries<readonly unknown[] | NumberRange>(search.space);
  if (entries.length === 0) throw badSearch('it names no setting to vary. Add at least one.');
  for (const [name, values] of entries) {
    if (!isList(values)) checkRange(name, values);
    else if (values.length === 0) throw badSearch(`${quoteValue(name)} has no values. List at least one.`);
  }
  const sizes = entries.map(([, values]) => (isList(values) ? distinct(values).length : Infinity));
  const combinations = sizes.reduce((product, size) => product * size);
  if (search.strategy === 'grid') {
    if (combinations <= MAX_TRIALS) return combinations;
    throw badSearch(
      `the grid has ${sizes.join(' × ')} = ${formatCount(combinations)} combinations, and the limit is ` +
        `${formatCount(MAX_TRIALS)}. List fewer values, or search at random.`,
    );
  }
  const limit = search.strategy === 'auto' ? MAX_AUTO_TRIALS : MAX_TRIALS;
  if (!Number.isInteger(search.trials) || search.trials < 1 || search.trials > limit) {
    throw badSearch(`trials is ${search.trials}. Give a whole number from 1 to ${formatCount(limit)}.`);
  }
  return Math.min(search.trials, combinations);
}

function checkRange(
  name: string,
  { min, max, log, integer, start = min }: NumberRange & { start?: number },
): void {
  const refuse = (rule: string): InputError =>
    badSearch(`${quoteValue(name)} runs from ${min} to ${max}, but ${rule}.`);
  if (!Number.isFinite(max - min) || min > max) throw refuse('needs finite bounds with min at most max');
  if (log && min <= 0) throw refuse('a log range must start above 0');
  if (integer && ![min, max, start].every(Number.isInteger))
    throw refuse('an integer range needs whole numbers');
  if (!(start >= min && start <= max)) throw refuse(`its start, ${start}, lies outside`);
}

function badSearch(problem: string): InputError {
  return new InputError('BAD_SEARCH', `Cannot run the search: ${problem}`);
}

export function isList(values: readonly unknown[] | NumberRange): values is readonly unknown[] {
  return Array.isArray(values);
}

export function distinct(values: readonly unknown[]): unknown[] {
  return [...new Map(values.map((value) => [identityOf(value), value])).values()];
}

/** Equal for equal settings, in whatever order their keys stand. */
export function identityOf(value: unknown): string {
  return JSON.stringify(value, (_, part: unknown) =>
    part === null || typeof part !== 'object' || Array.isArray(part)
      ? part
      : Object.fromEntries(Object.entries(part).sort(([left], [right]) => (left < right ? -1 : 1))),
  );
}
