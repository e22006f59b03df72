import { rowLengths, type SparseRows } from '@halfstep/kernel';
import { likedRows, wholeEntries } from '@halfstep/model';
import { PagedArray, PagedRows } from '@halfstep/resources';

/** Some users' liked items, with the age of each if the rows had times. */
export type LikedRows = SparseRows & { readonly ages?: Int32Array };

/** Each user's distinct items rated above 0, worked out from the history as they are wanted. */
export class Likes {
  readonly ages: PagedArray<Int32Array> | undefined;
  readonly #history: PagedRows;
  #agesByUser: PagedRows | undefined;

  /** `ages` has a value for each liked pair, in order. */
  constructor(history: PagedRows, ages: PagedArray<Int32Array> | undefined) {
    this.#history = history;
    this.ages = ages;
  }

  /** `history` holds the rows of `users`, which the caller has read already. */
  of(users: Int32Array, history: Required<SparseRows> = this.#history.select(users)): LikedRows {
    return { ...likedRows(history), ages: this.ages && this.#byUser(this.ages).selectEntries(users).columns };
  }

  *blocks(): Generator<LikedRows> {
    let start = 0;
    for (const block of this.#history.blocks()) {
      const liked = likedRows(block);
      yield { ...liked, ages: this.ages?.read(start, (start += liked.columns.length)) };
    }
  }

  whole(): SparseRows {
    return wholeEntries(this.#history, likedRows);
  }

  #byUser(ages: PagedArray<Int32Array>): PagedRows {
    if (this.#agesByUser) return this.#agesByUser;
    let { offsets } = this.#history;
    if (ages.length !== this.#history.entryCount) {
      offsets = new Float64Array(offsets.length);
      let user = 0;
      for (const block of this.blocks()) {
        for (const length of rowLengths(block.offsets)) offsets[user + 1] = offsets[user++] + length;
      }
    }
    return (this.#agesByUser = new PagedRows(offsets, ages, new PagedArray(Float32Array)));
  }
}
