import type { IdDictionary } from '@halfstep/interactions';
import type { Evaluation, Segment } from './evaluation.ts';
import { average, type Estimate, type Estimates } from './intervals/estimate.ts';

/** A model and the baseline, scored on the same cases. */
export interface Contest {
  readonly model: Estimates;
  readonly baseline: Estimates;
}

export type Counts = Pick<
  Evaluation,
  `${'test' | 'scored'}${'Rows' | 'Users'}` | `cold${'Users' | 'Items' | 'Rows'}` | 'seenPairs'
>;

/** What each test user added to a model's metrics, from which they can be worked out for any of the users. */
export interface UserScores {
  readonly users: IdDictionary;
  /** One for the rating metrics and one for the ranking metrics, if they were asked for. */
  readonly tables: readonly TermTable[];
}

export interface TermTable {
  readonly metrics: readonly string[];
  /** A row for each user, with the `terms` of the family's tally. It starts with 0 if the user was not scored. */
  readonly terms: Float32Array;
  readonly width: number;
}

/** The outcome for one family of metrics. */
export interface FamilyScores extends Omit<Measurement, 'counts' | 'userScores' | 'newUsers'> {
  /** How many users or rows were scored. */
  readonly count: number;
  readonly table: TermTable;
}

/** An evaluation whose scores can still be averaged and paired. */
export interface Measurement {
  readonly overall: Contest;
  /** By name. */
  readonly segments: ReadonlyMap<string, Contest & Pick<Segment, 'of'>>;
  readonly sources?: ReadonlyMap<string, Estimates>;
  readonly served?: string;
  readonly candidateRecall?: Estimate;
  readonly newUsers?: Contest;
  readonly lists?: Contest;
  readonly counts: Counts;
  readonly userScores: UserScores;
}

/** Metrics are averaged over the folds that have them, and counts added up. The users' scores are the first fold's. */
export function mergeFolds(folds: readonly Measurement[]): Measurement {
  const [first] = folds;
  if (folds.length === 1) return first;
  const merged = <Part>(
    partOf: (fold: Measurement) => Part | undefined,
    merge: (parts: Part[]) => Part,
  ): Part | undefined => {
    const parts = folds.flatMap((fold) => partOf(fold) ?? []) as Part[];
    return parts.length > 0 ? merge(parts) : undefined;
  };
  const counts = Object.keys(first.counts).map((name) => [
    name,
    folds.reduce((sum, fold) => sum + fold.counts[name as keyof Counts], 0),
  ]);
  return {
    ...first,
    overall: mergeContests(folds.map(({ overall }) => overall)),
    segments: mergeByName(
      folds.map(({ segments }) => segments),
      (parts) => ({ ...parts[0], ...mergeContests(parts) }),
    ),
    sources: merged(
      ({ sources }) => sources,
      (parts) => mergeByName(parts, (each) => mergeByName(each, average)),
    ),
    candidateRecall: merged(({ candidateRecall }) => candidateRecall, average),
    newUsers: merged(({ newUsers }) => newUsers, mergeContests),
    lists: merged(({ lists }) => lists, mergeContests),
    counts: Object.fromEntries(counts),
  };
}

function mergeContests(contests: readonly Contest[]): Contest {
  const merged = (side: keyof Contest): Estimates =>
    mergeByName(
      contests.map((contest) => contest[side]),
      average,
    );
  return { model: merged('model'), baseline: merged('baseline') };
}

export function mergeByName<Part>(
  maps: readonly ReadonlyMap<string, Part>[],
  merge: (parts: Part[]) => Part,
): Map<string, Part> {
  const names = new Set(maps.flatMap((map) => [...map.keys()]));
  return new Map(
    [...names].map((name) => [name, merge(maps.flatMap((map) => map.get(name) ?? []) as Part[])]),
  );
}
