import { allRows, emptyTop, rowOf, type SparseRows } from '@halfstep/kernel';
import type { ListBatch, Quota } from './model.ts';

/** The best `k` items for each query. Only the first search of a list is large enough to be worth a session. */
export type ListSearch = (
  queries: Int32Array,
  wanted: { readonly k: number; readonly allowed?: Uint8Array; readonly isFirst: boolean },
) => AsyncIterable<ListBatch> | Iterable<ListBatch>;

export interface QuotaSearch {
  readonly queries: Int32Array;
  readonly k: number;
  readonly allowed?: Uint8Array;
  readonly quotas?: readonly Quota[];
}

/**
 * The lists that one gets by going down the whole ranking, and passing over each item that has a group which is full.
 * A deeper search fills most. The rest are searched again without their full groups, until none is short.
 */
export async function* withinQuotas(
  search: ListSearch,
  { queries, k, allowed, quotas = [] }: QuotaSearch,
): AsyncGenerator<ListBatch> {
  if (quotas.length === 0) return yield* search(queries, { k, allowed, isFirst: true });
  const itemCount = quotas[0].groups.offsets.length - 1;
  const depth = Math.min(4 * k + 10, itemCount + 1);
  for await (const batch of search(queries, { k: depth, allowed, isFirst: true })) {
    const lists = Array.from(batch.queries, (query) => new CappedList(query, k, quotas));
    let short = lists.filter((list, at) => list.fillFrom(batch, at) === depth);
    while (short.length > 0) {
      const stillShort: CappedList[] = [];
      for (const alike of groupedBy(short, (list) => list.fullGroups().join(';'))) {
        const open = allowed?.slice() ?? new Uint8Array(itemCount).fill(1);
        alike[0].fullGroups().forEach((groups, at) => close(open, quotas[at].members, groups));
        const asked = Int32Array.from(alike, ({ query }) => query);
        let done = 0;
        for await (const more of search(asked, { k: depth, allowed: open, isFirst: false })) {
          const some = alike.slice(done, (done += more.queries.length));
          stillShort.push(...some.filter((list, at) => list.fillFrom(more, at) === depth));
        }
      }
      short = stillShort;
    }
    yield cutTo(Math.min(k, batch.k), batch, lists, quotas);
  }
}

class CappedList {
  readonly query: number;
  readonly entries = new Map<number, { readonly score: number; readonly origin: number }>();
  readonly #length: number;
  readonly #quotas: readonly Quota[];
  /** For each quota, how many items each group has in the list. */
  readonly #counts: readonly Map<number, number>[];

  constructor(query: number, length: number, quotas: readonly Quota[]) {
    this.query = query;
    this.#length = length;
    this.#quotas = quotas;
    this.#counts = quotas.map(() => new Map());
  }

  /** Takes what it may of the batch's list `at`. Gives that list's length, or −1 once this one is full. */
  fillFrom({ k, rows, scores, origins }: ListBatch, at: number): number {
    let place = at * k;
    for (; place < (at + 1) * k && rows[place] >= 0; place++) {
      if (!this.#admit(rows[place])) continue;
      this.entries.set(rows[place], { score: scores[place], origin: origins?.places[place] ?? 0 });
      if (this.entries.size === this.#length) return -1;
    }
    return place - at * k;
  }

  /** For each quota, its groups that can have no more, ascending. */
  fullGroups(): number[][] {
    return this.#counts.map((counts, at) =>
      [...counts.keys()]
        .filter((group) => counts.get(group) === this.#quotas[at].most)
        .sort((left, right) => left - right),
    );
  }

  #admit(item: number): boolean {
    const isBarred = this.#quotas.some(({ groups, most }, at) =>
      rowOf(groups, item).some((group) => this.#counts[at].get(group) === most),
    );
    if (isBarred || this.entries.has(item)) return false;
    this.#counts.forEach((counts, at) => {
      for (const group of rowOf(this.#quotas[at].groups, item))
        counts.set(group, (counts.get(group) ?? 0) + 1);
    });
    return true;
  }
}

function groupedBy<Value>(values: readonly Value[], keyOf: (value: Value) => string): Iterable<Value[]> {
  const groups = new Map<string, Value[]>();
  for (const value of values) {
    const key = keyOf(value);
    if (!groups.get(key)?.push(value)) groups.set(key, [value]);
  }
  return groups.values();
}

function close(open: Uint8Array, { offsets, columns }: SparseRows, groups: readonly number[]): void {
  for (const group of groups)
    for (let entry = offsets[group]; entry < offsets[group + 1]; entry++) open[columns[entry]] = 0;
}

function cutTo(
  k: number,
  batch: ListBatch,
  lists: readonly CappedList[],
  quotas: readonly Quota[],
): ListBatch {
  const { rows, scores } = emptyTop(lists.length, k);
  const places = new Uint8Array(rows.length);
  lists.forEach(({ entries }, at) => {
    // A ranker's later search has other candidates, and one of those may outscore what was taken before.
    const sorted = [...entries].sort(([, left], [, right]) => right.score - left.score);
    sorted.forEach(([item, { score, origin }], place) => {
      rows[at * k + place] = item;
      scores[at * k + place] = score;
      places[at * k + place] = origin;
    });
  });
  // A source that is not served is judged by its own first proposals, so it is not searched again.
  const capped = (proposed: Int32Array): Int32Array => {
    const cut = new Int32Array(rows.length).fill(-1);
    for (const at of allRows(lists.length)) {
      const list = new CappedList(at, k, quotas);
      list.fillFrom({ ...batch, rows: proposed }, at);
      cut.set([...list.entries.keys()], at * k);
    }
    return cut;
  };
  const bySource = Object.entries(batch.bySource ?? {}).map(([name, proposed]) => [
    name,
    proposed === batch.rows ? rows : capped(proposed),
  ]);
  return {
    ...{ queries: batch.queries, candidates: batch.candidates, k, rows, scores },
    origins: batch.origins && { names: batch.origins.names, places },
    bySource: batch.bySource && Object.fromEntries(bySource),
  };
}
