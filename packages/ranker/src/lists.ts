import { marginsOf, type LinearModel } from '@halfstep/features';
import { allRows, emptyRows, emptyTop, joinRows, type TopK } from '@halfstep/kernel';
import { topOfRanking } from '@halfstep/model';
import type { BatchContext } from './batch-context.ts';
import { assemble } from './pairs/assemble.ts';
import { gatherPool, type Pool, type Proposals } from './pairs/pool.ts';
import type { Wanted } from './sources/source.ts';

/** What is asked of the lists of one batch. */
export interface ListRequest {
  /** The length of each list, at most the size of the catalogue. */
  readonly n: number;
  readonly includeSeen: boolean;
  /** `ranker`, or the name of the source whose own order is served. */
  readonly served: string;
  /** Whether to give every source's list, the ranker's and the candidates as well. */
  readonly compare: boolean;
}

/** `origins` are places in the plan's sources; the place after the last stands for filling by popularity. */
export type BatchLists = TopK & { readonly origins: Uint8Array };

export type ComparedLists = BatchLists & {
  /** The lists of each source and then the ranker, one after another, as each would be served. */
  readonly filled: Int32Array;
  /** Each source's lists without the popular items that fill them. */
  readonly unfilled: Int32Array;
  readonly offeredOffsets: Int32Array;
  readonly offeredColumns: Int32Array;
};

/** Whether the usual candidates cannot answer the request, so that the sources must be asked again. */
export function needsOffers(
  { n, includeSeen }: ListRequest,
  candidates: number,
  isFiltered: boolean,
): boolean {
  return isFiltered || includeSeen || n > candidates;
}

export function rankLists(context: BatchContext, request: ListRequest): BatchLists | ComparedLists {
  const { batch, blocks, candidates, plan, eligible } = context;
  const { n, includeSeen, served, compare } = request;
  const none = emptyRows(batch.users.length);
  const wanted: Wanted = {
    k: Math.max(n, candidates.k),
    exclude: includeSeen ? none : context.seen,
    allowed: (blocks.filter?.allowed as Uint8Array | undefined) ?? eligible,
  };
  const offers = needsOffers(request, candidates.k, 'filter' in blocks)
    ? context.propose(wanted, 'offers')
    : candidates;
  let popular: TopK | undefined;
  const filler = (): TopK => (popular ??= topOfRanking(context.popularity, wanted));
  const alone = (source: number): BatchLists => listsOf(offers, source, n, filler);
  const corrected = (lists: BatchLists): BatchLists =>
    correctAlsOrigins(lists, offers, plan.sources.indexOf('als'), n);
  if (served !== 'ranker' && !compare) return corrected(alone(plan.sources.indexOf(served)));

  const pool = gatherPool(eligible.length, candidates, withFiller(offers, n, filler), none);
  const ranked = rankPool(context, pool, n);
  if (!compare) return corrected(ranked);
  const lists = [...plan.sources.map((_, source) => alone(source)), ranked];
  const offered = joinRows(
    Array.from(batch.users, (_, user) => offeredEntries(pool, user).map((entry) => pool.columns[entry])),
  );
  return {
    ...lists[[...plan.sources, 'ranker'].indexOf(served)],
    filled: joinRows(lists.map(({ rows }) => rows)).columns,
    unfilled: joinRows(
      offers.tops.flatMap(({ rows }) =>
        Array.from(batch.users, (_, user) => rows.subarray(user * offers.k, user * offers.k + n)),
      ),
    ).columns,
    offeredOffsets: offered.offsets,
    offeredColumns: offered.columns,
  };
}

/** Adds popular items for the users whose list no source can fill. */
function withFiller(offers: Proposals, n: number, filler: () => TopK): Proposals {
  const { k, tops } = offers;
  const rows = new Int32Array(tops[0].rows.length).fill(-1);
  for (let start = 0; start < rows.length; start += k) {
    if (tops.every((top) => top.rows[start + n - 1] < 0))
      rows.set(filler().rows.subarray(start, start + n), start);
  }
  return { k, tops: [...tops, { rows, scores: new Float32Array(0) }] };
}

/** One source's own order. Popular items fill the rest, at a score no higher than its last. */
function listsOf({ k, tops }: Proposals, source: number, n: number, filler: () => TopK): BatchLists {
  const { rows, scores } = tops[source];
  const lists = emptyLists(rows.length / k, n);
  for (let user = 0; user < rows.length / k; user++) {
    let [to, least] = [user * n, 0];
    for (let at = user * k; at < user * k + n && rows[at] >= 0; at++, to++) {
      lists.rows[to] = rows[at];
      lists.scores[to] = scores[at];
      lists.origins[to] = source;
      least = Math.min(least, scores[at]);
    }
    if (to === (user + 1) * n) continue;
    const listed = new Set(lists.rows.subarray(user * n, to));
    for (const item of filler().rows.subarray(user * k, (user + 1) * k)) {
      if (item < 0 || to === (user + 1) * n) break;
      if (listed.has(item)) continue;
      lists.rows[to] = item;
      lists.scores[to] = least;
      lists.origins[to++] = tops.length;
    }
  }
  return lists;
}

/**
 * ALS scores 0 where the item or the user has no factors, and lists such an item only for want of others.
 * Its origin becomes the source that placed it next highest, or else the filling by popularity.
 */
function correctAlsOrigins(lists: BatchLists, { k, tops }: Proposals, als: number, n: number): BatchLists {
  if (als < 0) return lists;
  const origins = lists.origins.slice();
  for (let user = 0; user * n < origins.length; user++) {
    const [start, end] = [user * k, (user + 1) * k];
    const { rows, scores } = tops[als];
    const unscored = rows
      .subarray(start, end)
      .filter((item, place) => item >= 0 && scores[start + place] === 0);
    if (unscored.length === 0) continue;
    const proposers = new Map(Array.from(unscored, (item) => [item, tops.length]));
    for (let at = start; at < end; at++) {
      tops.forEach((top, source) => {
        if (source !== als && proposers.get(top.rows[at]) === tops.length)
          proposers.set(top.rows[at], source);
      });
    }
    for (let at = user * n; at < (user + 1) * n; at++)
      if (origins[at] === als) origins[at] = proposers.get(lists.rows[at]) ?? als;
  }
  return { ...lists, origins };
}

function rankPool(context: BatchContext, pool: Pool, n: number): BatchLists {
  const userCount = context.batch.users.length;
  const features = assemble(context, pool, { offsets: pool.offsets, columns: allRows(pool.columns.length) });
  const { coefficients, intercept } = context.blocks.weights;
  const model = { coefficients, intercept: intercept[0] } as LinearModel;
  const scores = Float32Array.from(marginsOf(model, features, context.blocks.weights.denseWidth[0]));
  const lists = emptyLists(userCount, n);
  for (let user = 0; user < userCount; user++) {
    offeredEntries(pool, user)
      .sort((left, right) => scores[right] - scores[left] || pool.columns[right] - pool.columns[left])
      .slice(0, n)
      .forEach((entry, place) => {
        lists.rows[user * n + place] = pool.columns[entry];
        lists.scores[user * n + place] = scores[entry];
        lists.origins[user * n + place] = pool.origins[entry];
      });
  }
  return lists;
}

function offeredEntries({ offsets, offered }: Pool, user: number): number[] {
  const entries: number[] = [];
  for (let entry = offsets[user]; entry < offsets[user + 1]; entry++) if (offered[entry]) entries.push(entry);
  return entries;
}

function emptyLists(userCount: number, n: number): BatchLists {
  return { ...emptyTop(userCount, n), origins: new Uint8Array(userCount * n) };
}
