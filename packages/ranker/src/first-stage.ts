import type { ModelSide } from '@halfstep/als';
import { runBatches, toShared, type Block, type Session } from '@halfstep/executor';
import type { ContentIndex, TermCounts } from '@halfstep/features';
import type { SparseRows } from '@halfstep/kernel';
import { allRows, selectDenseRows, selectSparseRows } from '@halfstep/search';
import { likedRows, recentRows, type RatedRows } from './history.ts';
import { needsOffers, type Question } from './lists.ts';
import { matchBlock } from './pairs/matches.ts';
import { emptyRows } from './rows.ts';
import { openScene, packRows, unpackRows, type Plan, type Round, type Scene } from './scene.ts';
import { widen, type Snapshot } from './snapshot.ts';
import { findSource } from './sources/built-in.ts';
import { chartOf, logPopularity } from './sources/charts.ts';
import { checkState } from './sources/checked.ts';
import type { CandidateSource, Wanted } from './sources/source.ts';
import { runBatch } from './tasks.ts';

/** What a model uses and cannot store. */
export interface Attachments {
  /** A library user's sources. Code cannot travel to workers, so with any, batches run on this thread. */
  readonly sources?: readonly CandidateSource[];
  /** Opens a search server, whose lists take the place of the embedded index's. */
  readonly openServer?: (catalogue: Snapshot['catalogue']) => Promise<ContentIndex>;
}

/** Someone known only by a history, in the rows of the catalogue. */
export interface Stranger {
  readonly history: RatedRows;
  readonly factors: Float32Array;
}

export interface Work {
  readonly users: Int32Array | Stranger;
  readonly question?: Question;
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
/** Fewer users than this are served sooner than the sources could be sent anywhere. */
const USERS_WORTH_TASKS = 64;
const BATCHES_A_FETCH = 64;

/** The fitted sources of one snapshot, which work on users batch by batch. */
export class FirstStage {
  readonly snapshot: Snapshot;
  readonly items: ModelSide;
  readonly history: RatedRows;
  readonly #liked: SparseRows;
  readonly #attachments: Attachments;
  #shared: Promise<Record<string, Block>> | undefined;

  constructor(snapshot: Snapshot, attachments: Attachments = {}) {
    this.snapshot = snapshot;
    ({ items: this.items, history: this.history } = widen(snapshot));
    this.#liked = inSharedMemory({ ...likedRows(this.history) });
    this.#attachments = attachments;
  }

  /** Each batch's result in order, with the rows of its users. */
  async *run(work: Work): AsyncGenerator<{ users: Int32Array; result: Block }> {
    const { question, sources = this.snapshot.plan.sources, signal } = work;
    const { sources: own = [], openServer } = this.#attachments;
    const plan = { ...this.snapshot.plan, sources };
    const users = work.users instanceof Int32Array ? work.users : Int32Array.of(-1);
    const places = Math.max(plan.settings.candidates, question?.n ?? 0) * sources.length;
    const size = Math.min(Math.ceil(BATCH_PLACES / places), BATCH_USERS);
    const shared = { ...(await this.#fitted()), ...work.shared };
    const isLocal = users.length < USERS_WORTH_TASKS || own.some(({ name }) => sources.includes(name));
    const server = sources.includes('content') ? await openServer?.(this.snapshot.catalogue) : undefined;
    try {
      const step = server ? size * BATCHES_A_FETCH : users.length;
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
          fetched.push(await fetchLists(server, packed(batch), plan, shared, question));
        const results = runBatches(
          {
            kind: 'ranker.batch',
            handler: (input) => runBatch(input, own),
            stage: question ? 'rank' : 'candidates',
            params: { plan, question },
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

  /** One user, on this thread. */
  async sceneOf(user: number): Promise<Scene> {
    const [{ plan }, shared] = [this.snapshot, await this.#fitted()];
    const batch = this.#pack(Int32Array.of(user));
    const server = await this.#attachments.openServer?.(this.snapshot.catalogue);
    try {
      const fetched = server && (await fetchLists(server, batch, plan, shared));
      return openScene(plan, { ...shared, batch: { ...batch, ...fetched } }, this.#attachments.sources ?? []);
    } finally {
      await server?.close();
    }
  }

  #pack(users: Int32Array | Stranger): Block {
    const { als, plan, blocks } = this.snapshot;
    const isKnown = users instanceof Int32Array;
    const [rows, history, liked] = isKnown
      ? [users, this.history, this.#liked]
      : [allRows(1), users.history, likedRows(users.history)];
    return {
      users: isKnown ? users.slice() : Int32Array.of(-1),
      factors: isKnown ? selectDenseRows(als.users.factors, als.width, users) : users.factors,
      ...packRows('seen', selectSparseRows(history, rows)),
      ...packRows('liked', selectSparseRows(liked, rows)),
      ...packRows(
        'recent',
        recentRows(liked, isKnown ? blocks.known.ages : undefined, rows, plan.settings.recent),
      ),
    };
  }

  /** On first use, so that commands which need only the factors neither wait for it nor need a user's sources. */
  #fitted(): Promise<Record<string, Block>> {
    return (this.#shared ??= this.#fit());
  }

  async #fit(): Promise<Record<string, Block>> {
    const { als, plan, blocks } = this.snapshot;
    const { known, terms: counted, ...profiles } = blocks;
    const terms = counted && inSharedMemory(counted);
    const data = {
      ...{ users: als.users.ids, items: this.items.ids, factors: this.items.factors, liked: this.#liked },
      ...{ ...known, terms, settings: plan.settings },
    };
    const shared: Record<string, Block | undefined> = {
      catalogue: { ...chartOf(logPopularity(data)), eligible: known.eligible },
      ...profiles,
      matches: terms && matchBlock(terms as TermCounts),
    };
    for (const source of plan.sources.map((name) => findSource(name, this.#attachments.sources)))
      shared[`source-${source.name}`] = checkState(source.name, await source.fit(data));
    return Object.fromEntries(
      Object.entries(shared).flatMap(([name, block]) => (block ? [[name, inSharedMemory(block)]] : [])),
    );
  }
}

/** So that each use by the local executor costs no copy. */
export function inSharedMemory<Columns extends Block>(block: Columns): Columns {
  return Object.fromEntries(
    Object.entries(block).map(([name, column]) => [name, toShared(column)]),
  ) as Columns;
}

async function fetchLists(
  server: ContentIndex,
  batch: Block,
  { settings }: Plan,
  shared: Readonly<Record<string, Block>>,
  question?: Question,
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
  if (!question || !needsOffers(question, k, 'filter' in shared)) return candidates;
  const offers = await fetch('offers', {
    k: Math.max(question.n, k),
    exclude: question.includeSeen ? emptyRows(batch.users.length) : seen,
    allowed: (shared.filter?.allowed as Uint8Array | undefined) ?? eligible,
  });
  return { ...candidates, ...offers };
}
