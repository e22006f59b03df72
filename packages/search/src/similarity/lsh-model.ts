import { checkArgument, checkParams, formatCount, InputError, mustBe, quoteValue } from '@halfstep/errors';
import { allRows } from '@halfstep/kernel';
import { z } from 'zod';
import { sampleOf } from './neighbours.ts';

export interface LSHRow<Features> {
  readonly id: string | number;
  readonly features: Features;
}

export interface NearRow {
  readonly id: string | number;
  readonly distance: number;
}

export interface SimilarityJoin {
  /** In the order of the rows joined, and the nearest first for each. `right` is a fitted row. */
  readonly pairs: {
    readonly left: string | number;
    readonly right: string | number;
    readonly distance: number;
  }[];
  /** The share of the true pairs that were found, for up to 100 of the rows joined. */
  readonly recall: number;
}

/** Hash functions under which near points tend to collide. */
export interface HashFamily<Features, Point> {
  /** Checks a user's features; `place` names them in a message. */
  pointOf(features: Features, place: string): Point;
  /** One for each table. */
  hashes(point: Point): number[];
  distance(left: Point, right: Point): number;
}

const RECALL_SAMPLE = 100;
/** The pairs of a join are held as objects, so their number is bounded. */
const MAX_PAIRS = 10_000_000;

const countRule = z.int().min(1);
const joinSchema = z.strictObject({ maxPerItem: countRule.optional() });
const thresholdRule = mustBe('a distance above 0', (given) => typeof given === 'number' && given > 0);
/** `Array.from` would take a Promise or a Frame for an empty list. */
const rowsRule = mustBe(
  'a list of { id, features }',
  (given) => typeof given === 'object' && Symbol.iterator in Object(given),
);

/** Rows in hash tables. Two rows are compared if they share a bucket in any table, so near ones can be missed. */
export class LSHModel<Features> {
  readonly #family: HashFamily<Features, unknown>;
  readonly #rows: { readonly id: string | number; readonly point: unknown }[];
  readonly #tables: Map<number, number[]>[] = [];

  /** @internal */
  constructor(family: HashFamily<Features, unknown>, rows: Iterable<LSHRow<Features>>) {
    this.#family = family;
    this.#rows = this.#check(rows);
    this.#rows.forEach(({ point }, row) => {
      family.hashes(point).forEach((hash, table) => {
        const buckets = (this.#tables[table] ??= new Map());
        if (buckets.get(hash)?.push(row) === undefined) buckets.set(hash, [row]);
      });
    });
  }

  /** The nearest fitted rows, which may be fewer than asked for. */
  approxNearestNeighbors(key: Features, count: number): NearRow[] {
    const point = this.#family.pointOf(key, 'the key');
    return this.#nearest(point, this.#colliding(point), Infinity, checkArgument('count', count, countRule));
  }

  /** Pairs each of `rows` with the fitted rows at a distance strictly below `threshold`, itself included. */
  approxSimilarityJoin(
    rows: Iterable<LSHRow<Features>>,
    threshold: number,
    options: { readonly maxPerItem?: number } = {},
  ): SimilarityJoin {
    const { maxPerItem: cap = Infinity } = checkParams('approxSimilarityJoin', joinSchema, options);
    checkArgument('The threshold', threshold, thresholdRule);
    const joined = this.#check(rows);
    const pairs: SimilarityJoin['pairs'] = [];
    for (const { id: left, point } of joined) {
      for (const { id: right, distance } of this.#nearest(point, this.#colliding(point), threshold, cap))
        pairs.push({ left, right, distance });
      if (pairs.length <= MAX_PAIRS) continue;
      throw new InputError(
        'TOO_MANY_PAIRS',
        `The join has more than ${formatCount(MAX_PAIRS)} pairs. Lower the threshold, set maxPerItem, or join fewer rows at a time.`,
      );
    }
    return {
      pairs,
      recall: this.#recall(
        joined.map(({ point }) => point),
        threshold,
        cap,
      ),
    };
  }

  /** The share of their `count` true neighbours that `approxNearestNeighbors` finds, for up to 100 fitted rows. */
  recall(count: number): number {
    return this.#recall(
      this.#rows.map(({ point }) => point),
      Infinity,
      checkArgument('count', count, countRule),
    );
  }

  #recall(points: unknown[], threshold: number, cap: number): number {
    let [hits, wanted] = [0, 0];
    for (const place of sampleOf(allRows(points.length), RECALL_SAMPLE)) {
      const point = points[place];
      const truth = this.#nearest(point, this.#rows.keys(), threshold, cap);
      const found = this.#nearest(point, this.#colliding(point), threshold, cap);
      // A row always finds itself, which says nothing of the hashing.
      const free = Number(truth[0]?.distance === 0);
      hits += found.filter(({ distance }) => distance <= truth[truth.length - 1].distance).length - free;
      wanted += truth.length - free;
    }
    return wanted === 0 ? 1 : hits / wanted;
  }

  #check(rows: Iterable<LSHRow<Features>>): { id: string | number; point: unknown }[] {
    checkArgument('The first argument', rows, rowsRule, 'BAD_VALUE');
    return Array.from(rows, (row, at) => {
      if (row?.id === undefined)
        throw new InputError(
          'BAD_VALUE',
          `Row ${formatCount(at + 1)} has no id. Give rows as { id, features }.`,
        );
      return { id: row.id, point: this.#family.pointOf(row.features, `the row ${quoteValue(row.id)}`) };
    });
  }

  #colliding(point: unknown): Set<number> {
    const rows = new Set<number>();
    this.#family.hashes(point).forEach((hash, table) => {
      for (const row of this.#tables[table]?.get(hash) ?? []) rows.add(row);
    });
    return rows;
  }

  /** Among equally near rows, the one that was fitted first comes first. */
  #nearest(point: unknown, candidates: Iterable<number>, threshold: number, cap: number): NearRow[] {
    const near: { row: number; distance: number }[] = [];
    for (const row of candidates) {
      const distance = this.#family.distance(point, this.#rows[row].point);
      if (distance < threshold) near.push({ row, distance });
    }
    near.sort((left, right) => left.distance - right.distance || left.row - right.row);
    return near.slice(0, cap).map(({ row, distance }) => ({ id: this.#rows[row].id, distance }));
  }
}
