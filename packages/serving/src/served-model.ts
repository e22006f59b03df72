import type { Block } from '@halfstep/executor';
import { allRows, bothMasks, type SparseRows } from '@halfstep/kernel';
import {
  perModel,
  withinQuotas,
  type HistoryOptions,
  type ListBatch,
  type Model,
  type Quota,
  type TopOptions,
} from '@halfstep/model';
import type { PagedRows } from '@halfstep/resources';
import type { BundleParts } from '@halfstep/storage';
import { storeBaskets } from './baskets.ts';
import { findFacet } from './catalogue/catalogue.ts';
import { storeOffering, type Offering } from './catalogue/catalogue-files.ts';
import type { RatingTransform } from './rating-transform.ts';

/** What a job adds to the fit that it made. */
export interface JobParts extends Offering {
  readonly transform?: RatingTransform;
  /** The time of the last training row, in microseconds since 1970. */
  readonly lastTime?: number;
  /** The items of each basket, in the rows of the fit's `vectors`. */
  readonly baskets?: PagedRows;
}

/** What a request leaves of a model's lists. Each part stands in place of the model's own, and so must include it. */
export interface Narrowing {
  /** A byte for each item: 1 if it is among the `offered`, and the request takes it. */
  readonly chosen?: Uint8Array;
  readonly quotas?: readonly Quota[];
}

/** A fitted model under its job's rules. Every list that it gives keeps to them, whoever asks. */
export class ServedModel implements Model {
  /** The fit alone. */
  readonly base: Model;
  readonly parts: JobParts;
  readonly kind: string;
  readonly users: Model['users'];
  readonly items: Model['items'];
  readonly history: PagedRows;
  readonly popularity: Model['popularity'];
  readonly highestRating: Model['highestRating'];
  readonly params: Model['params'];
  readonly meanRating: number;
  readonly columns: Model['columns'];
  readonly sources: Model['sources'];
  readonly orderWeights: Model['orderWeights'];
  readonly served: Model['served'];
  readonly vectors: Model['vectors'];
  readonly terms: Block | undefined;
  readonly eligible: Uint8Array | undefined;
  /** The items that may be offered in any way. A ranker of the first release kept `where` for users' lists alone. */
  readonly offered: Uint8Array | undefined;
  readonly quotas: readonly Quota[];
  readonly explain: Model['explain'];
  readonly topForHistory:
    | ((
        history: Required<SparseRows>,
        k: number,
        options?: HistoryOptions & Narrowing,
      ) => AsyncIterable<ListBatch>)
    | undefined;
  readonly #ranking: Model;

  constructor(base: Model, parts: JobParts = {}) {
    const { catalogue, rules } = parts;
    const ranking = (catalogue && base.withItems?.(catalogue)) ?? base;
    [this.base, this.parts, this.#ranking] = [base, parts, ranking];
    ({ kind: this.kind, users: this.users, params: this.params, meanRating: this.meanRating } = ranking);
    ({ history: this.history, popularity: this.popularity, highestRating: this.highestRating } = ranking);
    ({ sources: this.sources, orderWeights: this.orderWeights, served: this.served } = ranking);
    ({ columns: this.columns, vectors: this.vectors } = ranking);
    this.items = catalogue?.items ?? ranking.items;
    this.terms = catalogue?.terms ?? ranking.terms;
    this.eligible = bothMasks(ranking.eligible, rules?.listed);
    this.offered = catalogue ? this.eligible : rules?.listed;
    this.quotas = this.quotasWith({});
    this.explain = base.explain && ranking.explain?.bind(ranking);
    const foldIn = base.topForHistory && ranking.topForHistory?.bind(ranking);
    this.topForHistory =
      foldIn &&
      ((history, k, options = {}) =>
        this.#underRules(allRows(1), k, options, (_, n, more) => foldIn(history, n, more)));
  }

  with(changes: JobParts): ServedModel {
    return new ServedModel(this.base, { ...this.parts, ...changes });
  }

  /** Of two limits on one column, the lower holds. */
  quotasWith(maxPer: Readonly<Record<string, number>>): Quota[] {
    const limits = [...Object.entries(this.parts.rules?.maxPer ?? {}), ...Object.entries(maxPer)];
    return limits.map(([name, most]) => {
      const { groups, members } = findFacet(this.parts.catalogue, name, 'maxPer');
      return { most, groups, members };
    });
  }

  top(users: Int32Array, k: number, options: TopOptions & Narrowing = {}): AsyncIterable<ListBatch> {
    return this.#underRules(users, k, options, (some, n, more) => this.#ranking.top(some, n, more));
  }

  score(users: Int32Array, items: Int32Array): Float32Array {
    return this.#ranking.score(users, items);
  }

  stored(): BundleParts {
    const { transform, lastTime, baskets } = this.parts;
    const all = [this.base.stored(), storeOffering(this.parts, this.base.items), storeBaskets(baskets)];
    return {
      content: Object.assign({}, ...all.map(({ content }) => content), { transform, lastTime }),
      tables: Object.assign({}, ...all.map(({ tables }) => tables)),
    };
  }

  #underRules(
    queries: Int32Array,
    k: number,
    { quotas = this.quotas, chosen = this.parts.rules?.listed, ...options }: HistoryOptions & Narrowing,
    search: (queries: Int32Array, k: number, options: HistoryOptions) => AsyncIterable<ListBatch>,
  ): AsyncIterable<ListBatch> {
    return withinQuotas(
      (some, { k: depth, allowed, isFirst }) =>
        search(some, depth, { ...options, allowed, session: isFirst ? options.session : undefined }),
      { queries, k, quotas, allowed: bothMasks(chosen, options.allowed) },
    );
  }
}

/** A model that came from no job, such as one imported from Spark, has no rules. */
export const asServed = perModel((model: Model) =>
  model instanceof ServedModel ? model : new ServedModel(model),
);
