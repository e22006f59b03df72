import { inSharedMemory, runBatches, type Block, type Session } from '@halfstep/executor';
import { emptyRows, type SparseRows } from '@halfstep/kernel';
import {
  countItems,
  countPopularity,
  historyAmong,
  likedRows,
  rankItems,
  type Assortment,
  type HistoryOptions,
  type Vocabulary,
} from '@halfstep/model';
import { memoryBudget, type PagedRows } from '@halfstep/resources';
import type { ContentIndex, TermCounts } from '@halfstep/search';
import { openBatch, packRows, unpackRows, type BatchContext, type Round } from './batch-context.ts';
import { recentRows, withLatest } from './history.ts';
import { Likes, type LikedRows } from './likes.ts';
import { needsOffers, type ListRequest } from './lists.ts';
import { matchBlock } from './pairs/matches.ts';
import type { Plan } from './plan.ts';
import { reassort } from './reassort.ts';
import { factorsInCatalogue, type Snapshot } from './snapshot.ts';
import { findSource } from './sources/built-in.ts';
import { checkState } from './sources/checked.ts';
import { sizesOf, sourceBytes } from './sources/footprint.ts';
import type { BuiltInData, CandidateSource, Wanted } from './sources/source.ts';
import { runBatch } from './tasks.ts';

/** What a model uses and cannot store. */
export interface Attachments {
  /** A library user's sources. Code cannot travel to workers, so with any, batches run on this thread. */
  readonly sources?: readonly CandidateSource[];
  /** Opens a search server, whose lists take the place of the embedded index's. */
  readonly openServer?: (catalogue: Snapshot['catalogue']) => Promise<ContentIndex>;
}

/** Someone whom the model never saw as they are now: their ratings in the rows of the catalogue, and their folded-in vector. */
export interface NewUser extends Pick<HistoryOptions, 'user' | 'latest'> {
  readonly history: Required<SparseRows>;
  readonly factors: Float32Array;
}

export interface Work {
  readonly users: Int32Array | NewUser;
  readonly request?: ListRequest;
  /** In place of the plan's. */
  readonly sources?: readonly string[];
  readonly shared?: Readonly<Record<string, Block>>;
  /** More columns for the batch of these users. */
  readonly extra?: (users: Int32Array) => Block;
  readonly session?: Session;
  readonly signal?: AbortSignal;
}

/** Bounds on a task: its users, and the places in all their lists. */
const [BATCH_USERS, BATCH_PLACES] = [256, 2 ** 18];
/** With fewer users than this, ranking on this thread is quicker than sending the sources to tasks. */
const USERS_WORTH_TASKS = 64;
/** A search server's lists are fetched for this many batches at a time, which bounds their memory. */
const BATCHES_PER_SERVER_ROUND = 64;

/** The fitted sources of one snapshot, which work on users batch by batch. */
export class FirstStage {
  readonly snapshot: Snapshot;
  readonly items: Vocabulary;
  readonly history: PagedRows;
  readonly #likes: Likes;
  readonly #attachments: Attachments;
  #shared: Promise<Record<string, Block>> | undefined;

  constructor(snapshot: Snapshot, attachments: Attachments = {}) {
    this.snapshot = snapshot;
    this.items = snapshot.catalogue;
    this.history = historyAmong(snapshot.als, snapshot.catalogue);
    this.#likes = new Likes(this.history, snapshot.blocks.known.ages);
    this.#attachments = attachments;
  }

  withItems(assortment: Assortment): FirstStage {
    return new FirstStage(reassort(this.snapshot, assortment), this.#attachments);
  }

  get sourceBytes(): number {
    return sourceBytes(this.snapshot.plan.sources, sizesOf(this.snapshot.als, this.items.ids.size));
  }

  /** Each batch's result in order, with the rows of its users. */
  async *run(work: Work): AsyncGenerator<{ users: Int32Array; result: Block }> {
    const { request, sources = this.snapshot.plan.sources, signal } = work;
    const { sources: own = [], openServer } = this.#attachments;
    const plan = { ...this.snapshot.plan, sources };
    const users = work.users instanceof Int32Array ? work.users : Int32Array.of(-1);
    const places = Math.max(plan.settings.candidates, request?.n ?? 0) * sources.length;
    const size = Math.min(Math.ceil(BATCH_PLACES / places), BATCH_USERS);
    const shared = { ...(await this.#fitted()), ...work.shared };
    const isLocal = users.length < USERS_WORTH_TASKS || own.some(({ name }) => sources.includes(name));
    const server = sources.includes('content') ? await openServer?.(this.snapshot.catalogue) : undefined;
    try {
      const step = server ? size * BATCHES_PER_SERVER_ROUND : users.length;
      for (let start = 0; start < users.length; start += step) {
        const part = users.subarray(start, start + step);
        const count = Math.ceil(part.length / size);
        const usersOf = (batch: number): Int32Array => part.subarray(batch * size, (batch + 1) * size);
        const packed = (batch: number): Block => ({
          ...this.#pack(work.users instanceof Int32Array ? usersOf(batch) : work.users),
          ...work.extra?.(usersOf(batch)),
        });
        const fetched: Block[] = [];
        for (let batch = 0; server && batch < count; batch++)
          fetched.push(await fetchLists(server, packed(batch), plan, shared, request));
        const results = runBatches(
          {
            kind: 'ranker.batch',
            handler: (input) => runBatch(input, own),
            stage: request ? 'rank' : 'candidates',
            params: { plan, request },
            blockOf: (batch) => ({ ...packed(batch), ...fetched[batch] }),
            ...{ shared, count },
          },
          isLocal ? undefined : work.session,
        );
        let batch = 0;
        for await (const result of results) {
          signal?.throwIfAborted();
          yield { users: usersOf(batch++), result };
          // Lets signals and timers through when the work is on this thread.
          if (batch < count) await new Promise((resolve) => setImmediate(resolve));
        }
      }
    } finally {
      await server?.close();
    }
  }

  /** A batch of one user, opened on this thread. */
  async contextOf(user: number): Promise<BatchContext> {
    const [{ plan }, shared] = [this.snapshot, await this.#fitted()];
    const batch = this.#pack(Int32Array.of(user));
    const server = await this.#attachments.openServer?.(this.snapshot.catalogue);
    try {
      const fetched = server && (await fetchLists(server, batch, plan, shared));
      return openBatch(plan, { ...shared, batch: { ...batch, ...fetched } }, this.#attachments.sources ?? []);
    } finally {
      await server?.close();
    }
  }

  #pack(users: Int32Array | NewUser): Block {
    const { als, plan } = this.snapshot;
    const isKnown = users instanceof Int32Array;
    const history = isKnown ? this.history.select(users) : users.history;
    const liked: LikedRows = isKnown ? this.#likes.of(users, history) : likedRows(history);
    return {
      users: isKnown ? users.slice() : Int32Array.of(users.user ?? -1),
      factors: isKnown ? als.users.factors.select(users) : users.factors,
      ...packRows('seen', history),
      ...packRows('liked', liked),
      ...packRows(
        'recent',
        isKnown ? recentRows(liked, liked.ages, plan.settings.recent) : this.#recentOf(users, liked),
      ),
    };
  }

  /** A model that had no times learned from whole histories, so it takes no notice of what came last. */
  #recentOf({ user = -1, latest }: NewUser, liked: SparseRows): SparseRows {
    const { layout, settings } = this.snapshot.plan;
    if (!latest || !layout.hasTime) return recentRows(liked, undefined, settings.recent);
    const stored: LikedRows = user < 0 ? emptyRows(1) : this.#likes.of(Int32Array.of(user));
    return withLatest(latest, recentRows(stored, stored.ages, settings.recent), liked, settings.recent);
  }

  /** The sources are fitted on first use, so that a command which needs only the factors does not wait for them. */
  #fitted(): Promise<Record<string, Block>> {
    return (this.#shared ??= this.#fit());
  }

  async #fit(): Promise<Record<string, Block>> {
    const { als, plan, blocks, countsLikesOnly } = this.snapshot;
    const { known, terms: counted, ...profiles } = blocks;
    const terms = counted && inSharedMemory(counted);

    memoryBudget.require(
      this.sourceBytes,
      `A ranker with the sources ${plan.sources.join(', ')}`,
      'train it with fewer ranker.sources',
    );
    const [{ history, items }, likes] = [this, this.#likes];
    const [liked, factors] = [once(() => likes.whole()), once(() => factorsInCatalogue(this.snapshot))];
    const ages = once(() => known.ages?.whole('The ages of all ratings'));
    const data: BuiltInData = {
      ...{
        users: als.users.ids,
        items: items.ids,
        likes,
        eligible: known.eligible,
        terms,
        settings: plan.settings,
      },
      popularity: countsLikesOnly
        ? new Float32Array(countItems(history, items.ids.size, likedRows))
        : countPopularity({ history, items, params: als.params }),
      get liked() {
        return liked();
      },
      get ages() {
        return ages();
      },
      get factors() {
        return factors();
      },
    };
    const shared: Record<string, Block | undefined> = {
      catalogue: { ...rankItems(data.popularity.map(Math.log1p)), eligible: known.eligible },
      ...profiles,
      matches: terms && matchBlock(terms as TermCounts),
    };
    for (const source of plan.sources.map((name) => findSource(name, this.#attachments.sources))) {
      memoryBudget.clearFor(sourceBytes([source.name], sizesOf(als, items.ids.size)));
      shared[`source-${source.name}`] = checkState(source.name, await source.fit(data));
    }
    return Object.fromEntries(
      Object.entries(shared).flatMap(([name, block]) => (block ? [[name, inSharedMemory(block)]] : [])),
    );
  }
}

function once<T>(make: () => T): () => T {
  let made: [T] | undefined;
  return () => (made ??= [make()])[0];
}

async function fetchLists(
  server: ContentIndex,
  batch: Block,
  { settings }: Plan,
  shared: Readonly<Record<string, Block>>,
  request?: ListRequest,
): Promise<Block> {
  const fetch = async (round: Round, wanted: Wanted): Promise<Block> => {
    const top = await server.moreLikeThis({
      liked: unpackRows(batch, 'recent'),
      options: settings.content,
      ...wanted,
    });
    return { [`${round}Rows`]: top.rows, [`${round}Scores`]: top.scores };
  };
  const [eligible, seen] = [shared.catalogue.eligible as Uint8Array, unpackRows(batch, 'seen')];
  const k = Math.min(settings.candidates, eligible.length);
  const candidates = await fetch('candidates', { k, exclude: seen, allowed: eligible });
  if (!request || !needsOffers(request, k, 'filter' in shared)) return candidates;
  const offers = await fetch('offers', {
    k: Math.max(request.n, k),
    exclude: request.includeSeen ? emptyRows(batch.users.length) : seen,
    allowed: (shared.filter?.allowed as Uint8Array | undefined) ?? eligible,
  });
  return { ...candidates, ...offers };
}
