import type { PagedArray } from '@halfstep/resources';
import type { Workspace } from '@halfstep/tables';
import type { IdDictionary } from './ids/id-dictionary.ts';

/**
 * A DuckDB table of interactions, as loaded, cleaned or split. Its columns:
 *
 *     position BIGINT    grows with input order; may have gaps
 *     "user"   VARCHAR   never null, nor blank but with `pairsOnly`; exactly as in the source
 *     item     VARCHAR   likewise
 *     rating   FLOAT     finite; 1 where the source has no ratings
 *     "time"   BIGINT    microseconds since 1970 UTC, null where unknown; only when `hasTime`
 *     event    VARCHAR   only when `hasEvent`
 *     basket   VARCHAR   null where blank; only when `hasBasket`
 */
export interface Interactions {
  readonly workspace: Workspace;
  /** A table or view name that is safe to put in SQL as it is. */
  readonly table: string;
  readonly rowCount: number;
  readonly hasRating: boolean;
  readonly hasTime: boolean;
  readonly hasEvent: boolean;
  readonly hasBasket?: boolean;
}

/** Interactions as dense ids, in input order, in chunks that go to disk when memory is short. A pair may repeat. */
export interface EncodedInteractions {
  readonly users: IdDictionary;
  readonly items: IdDictionary;
  readonly user: PagedArray<Int32Array>;
  readonly item: PagedArray<Int32Array>;
  readonly rating: PagedArray<Float32Array>;
  /** Microseconds, −Infinity where unknown. Present when asked for and the table has times. */
  readonly time?: PagedArray<Float64Array>;
  /** Frees the chunks, but not the dictionaries. */
  release(): void;
}
