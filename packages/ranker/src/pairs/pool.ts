import { rowOf, type SparseRows, type TopK } from '@halfstep/kernel';

/** The lists of several sources, `k` places a user in each. */
export interface Proposals {
  readonly k: number;
  readonly tops: readonly TopK[];
}

/**
 * The distinct items to be scored for each user. The candidates come first, and every score is measured against
 * theirs. Whatever else was asked about follows, so the score of a pair never depends on the request.
 */
export interface Pool extends SparseRows {
  /** For each user, where the candidates end. */
  readonly candidateEnds: Int32Array;
  /** For each entry, the list that placed it highest, and that place from 0. */
  readonly origins: Uint8Array;
  readonly places: Int32Array;
  /** For each entry, whether it is in one of the lists that answer the request. */
  readonly offered: Uint8Array;
}

/** The place of an item that no list has. */
const UNPLACED = 2 ** 31 - 1;

export function gatherPool(
  itemCount: number,
  candidates: Proposals,
  offers: Proposals,
  asked: SparseRows,
): Pool {
  const userCount = asked.offsets.length - 1;
  const sizeOf = ({ k, tops }: Proposals): number => userCount * k * tops.length;
  const room = sizeOf(candidates) + sizeOf(offers) + asked.columns.length;
  const [offsets, candidateEnds] = [new Int32Array(userCount + 1), new Int32Array(userCount)];
  const [columns, places] = [new Int32Array(room), new Int32Array(room).fill(UNPLACED)];
  const [origins, offered] = [new Uint8Array(room), new Uint8Array(room)];
  const entries = new Int32Array(itemCount).fill(-1);
  let size = 0;
  for (let user = 0; user < userCount; user++) {
    const enter = (item: number): number => {
      if (entries[item] < offsets[user]) columns[(entries[item] = size++)] = item;
      return entries[item];
    };
    for (const { rows } of candidates.tops) {
      for (let at = user * candidates.k; at < (user + 1) * candidates.k && rows[at] >= 0; at++)
        enter(rows[at]);
    }
    candidateEnds[user] = size;
    offers.tops.forEach(({ rows }, list) => {
      for (let place = 0; place < offers.k && rows[user * offers.k + place] >= 0; place++) {
        const entry = enter(rows[user * offers.k + place]);
        offered[entry] = 1;
        if (place >= places[entry]) continue;
        places[entry] = place;
        origins[entry] = list;
      }
    });
    for (const item of rowOf(asked, user)) enter(item);
    offsets[user + 1] = size;
  }
  return { offsets, columns: columns.subarray(0, size), candidateEnds, origins, places, offered };
}
