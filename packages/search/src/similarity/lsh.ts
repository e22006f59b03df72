import { checkParams, InputError } from '@halfstep/errors';
import { avalanche, dot, murmur3, SeededRandom } from '@halfstep/kernel';
import { z } from 'zod';
import { LSHModel, type HashFamily, type LSHRow } from './lsh-model.ts';

export interface LSHOptions {
  /** More tables miss fewer neighbours and take longer. 1 by default. */
  readonly numHashTables?: number;
  readonly seed?: number;
}

const MAX_TABLES = 1000;

const schema = z.strictObject({
  numHashTables: z.int().min(1).max(MAX_TABLES).default(1),
  seed: z.number().default(0),
});
const projectionSchema = schema.extend({ bucketLength: z.number().positive() });

/** Spark's locality-sensitive hashing for Euclidean distance: ⌊x·v / bucketLength⌋ for random unit vectors v. */
export class BucketedRandomProjectionLSH {
  readonly #options: Required<LSHOptions> & { readonly bucketLength: number };

  constructor(options: LSHOptions & { readonly bucketLength: number }) {
    this.#options = checkParams('BucketedRandomProjectionLSH', projectionSchema, options);
  }

  fit(rows: Iterable<LSHRow<ArrayLike<number>>>): LSHModel<ArrayLike<number>> {
    const { bucketLength, numHashTables, seed } = this.#options;
    const random = new SeededRandom(seed);
    let directions: Float64Array[] | undefined;
    const family: HashFamily<ArrayLike<number>, Float64Array> = {
      pointOf(features, place) {
        const point = Float64Array.from(features ?? []);
        directions ??= Array.from({ length: numHashTables }, () => unitVector(point.length, random));
        const width = Math.max(directions[0].length, 1);
        if (point.length === width && Array.prototype.every.call(features, Number.isFinite)) return point;
        throw new InputError('BAD_VECTOR', `The features of ${place} must be ${width} finite numbers.`);
      },
      hashes: (point) =>
        (directions ?? []).map((direction) => Math.floor(dot(point, direction) / bucketLength)),
      distance(left, right) {
        let squares = 0;
        for (let at = 0; at < left.length; at++) squares += (left[at] - right[at]) ** 2;
        return Math.sqrt(squares);
      },
    };
    return new LSHModel(family, rows);
  }
}

/** Spark's locality-sensitive hashing for the Jaccard distance between sets. `7` and `'7'` are one member. */
export class MinHashLSH {
  readonly #salts: number[];

  constructor(options: LSHOptions = {}) {
    const { numHashTables, seed } = checkParams('MinHashLSH', schema, options);
    const random = new SeededRandom(seed);

    this.#salts = Array.from({ length: numHashTables }, () => random.between(0, 2 ** 32 - 1));
  }

  fit(rows: Iterable<LSHRow<Iterable<string | number>>>): LSHModel<Iterable<string | number>> {
    const family: HashFamily<Iterable<string | number>, Set<string>> = {
      pointOf(features, place) {
        // Text is iterable too, and must not be taken for the set of its letters.
        const members = new Set(typeof features === 'object' ? Array.from(features ?? [], String) : []);
        if (members.size > 0) return members;
        throw new InputError('BAD_SET', `The features of ${place} must be a list of at least one member.`);
      },
      hashes: (members) => {
        const hashed = Array.from(members, (member) => murmur3(Buffer.from(member), 0));
        return this.#salts.map((salt) =>
          hashed.reduce((least, hash) => Math.min(least, avalanche(hash ^ salt)), Infinity),
        );
      },
      distance(left, right) {
        let shared = 0;
        for (const member of left) if (right.has(member)) shared++;
        return 1 - shared / (left.size + right.size - shared);
      },
    };
    return new LSHModel(family, rows);
  }
}

function unitVector(length: number, random: SeededRandom): Float64Array {
  const vector = Float64Array.from({ length }, () => random.normal());
  const norm = Math.sqrt(dot(vector, vector));
  return vector.map((value) => value / norm);
}
