import type { Block } from '@halfstep/executor';
import { bothMasks, joinRows, type SparseRows } from '@halfstep/kernel';
import {
  withKnownItems,
  type Assortment,
  type ExplainedScore,
  type FactorModel,
  type FeedbackParams,
  type HistoryOptions,
  type ListBatch,
  type Model,
  type TopOptions,
  type Vocabulary,
} from '@halfstep/model';
import type { PagedRows } from '@halfstep/resources';
import type { BundleParts } from '@halfstep/storage';
import { unpackRows } from './batch-context.ts';
import type { FirstStage, NewUser } from './first-stage.ts';
import type { ComparedLists } from './lists.ts';
import { storeRanker } from './model-files.ts';
import { userFeatures } from './pairs/assemble.ts';
import type { Weights } from './plan.ts';
import { scoreTerms } from './score-terms.ts';

export interface RankedBatch extends ListBatch {
  /** With `compare`: each source's lists as they would be served alone, with popular items where it runs short. */
  readonly filled?: Readonly<Record<string, Int32Array>>;
}

/**
 * Candidate sources, and the weights that order what they propose. Its items are the whole catalogue, with those
 * known only from their table. The factor model of the first stage still predicts ratings and finds what is similar.
 */
export class TwoStageModel implements Model {
  readonly kind = 'two-stage';
  readonly users: Vocabulary;
  readonly items: Vocabulary;
  readonly history: PagedRows;
  readonly highestRating: number | undefined;
  readonly params: FeedbackParams;
  readonly meanRating: number;
  readonly columns: Model['columns'];
  readonly eligible: Uint8Array;
  readonly terms: Block | undefined;
  readonly sources: readonly string[];
  readonly served: string;
  readonly vectors: FactorModel;
  readonly #stage: FirstStage;
  readonly #weights: Weights;
  #matchedRows: Int32Array | undefined;

  /** `served` is `ranker`, or the source that did better than the ranker on validation. */
  constructor(stage: FirstStage, weights: Weights, served: string) {
    const { als, plan, blocks } = stage.snapshot;
    ({ users: this.users, params: this.params, meanRating: this.meanRating, columns: this.columns } = als);
    ({ items: this.items, history: this.history } = stage);
    this.eligible = blocks.known.eligible;
    this.terms = blocks.terms;
    this.sources = plan.sources;
    this.vectors = als;
    this.highestRating = als.highestRating;
    this.#stage = stage;
    this.#weights = weights;
    this.served = served;
  }

  get orderWeights(): number[] | undefined {
    if (this.served !== 'ranker') return undefined;
    const [{ names, coefficients }, ofUser] = [this.#weights, userFeatures(this.#stage.snapshot.plan.layout)];
    return coefficients.filter((_, at) => !ofUser.has(names[at]));
  }

  /** Each item's row of `vectors`, or −1. Ranking for known users never asks, so the ids are matched on first use. */
  get #vectorRows(): Int32Array {
    return (this.#matchedRows ??= this.items.ids.indicesIn(this.vectors.items.ids));
  }

  top(users: Int32Array, k: number, options: TopOptions = {}): AsyncIterable<RankedBatch> {
    return this.#rank(users, k, options);
  }

  score(users: Int32Array, items: Int32Array): Float32Array {
    return this.vectors.score(
      users,
      items.map((item) => this.#vectorRows[item] ?? -1),
    );
  }

  stored(): BundleParts {
    return storeRanker({ snapshot: this.#stage.snapshot, weights: this.#weights, served: this.served });
  }

  withItems(assortment: Assortment): Model {
    // Only a table that was read again brings terms of its own.
    if (!assortment.terms && Buffer.compare(assortment.eligible, this.eligible) === 0) return this;
    return new TwoStageModel(this.#stage.withItems(assortment), this.#weights, this.served);
  }

  topForHistory(
    history: Required<SparseRows>,
    k: number,
    options: HistoryOptions = {},
  ): AsyncIterable<RankedBatch> {
    // An item that is known only from its table has no factors, and tells only the other sources something.
    const factors = this.vectors.foldIn(withKnownItems(history, this.#vectorRows));
    return this.#rank({ history, factors, user: options.user, latest: options.latest }, k, options);
  }

  /** Any item can be explained, whether or not it is among the user's candidates. */
  async explain(user: number, item: number): Promise<ExplainedScore> {
    const [served, { vectors }, vectorRow] = [this.served, this, this.#vectorRows[item]];
    if (served === 'als' && vectorRow >= 0 && vectors.explain) {
      const { score, terms } = await vectors.explain(user, vectorRow);
      const inCatalogue = (row: number): number => this.items.ids.indexOf(vectors.items.ids.id(row));
      return {
        score,
        terms: terms.map(({ rated, ...term }) => ({
          ...term,
          rated: rated && { ...rated, item: inCatalogue(rated.item) },
        })),
      };
    }
    const context = await this.#stage.contextOf(user);
    if (served === 'ranker') return scoreTerms(context, this.#weights, item);
    const [score] = context.searches[this.sources.indexOf(served)].score(joinRows([[item]]));
    return {
      score,
      terms: [{ kind: 'feature', feature: { name: served, value: score }, contribution: score }],
    };
  }

  async *#rank(
    users: Int32Array | NewUser,
    wanted: number,
    options: TopOptions,
  ): AsyncGenerator<RankedBatch> {
    const { includeSeen = false, compare = false, allowed, session } = options;
    const [served, weights, { eligible }] = [this.served, this.#weights, this];
    const k = Math.min(wanted, eligible.length);
    const sources = served === 'ranker' || compare ? this.sources : [served];
    const shared: Record<string, Block> = {
      weights: {
        coefficients: Float64Array.from(weights.coefficients),
        intercept: Float64Array.of(weights.intercept),
        denseWidth: Int32Array.of(weights.denseWidth),
      },
      ...(allowed && { filter: { allowed: bothMasks(eligible, allowed) } }),
    };
    const request = { n: k, includeSeen, served, compare };
    for await (const batch of this.#stage.run({ users, request, sources, shared, session })) {
      const { rows, scores, origins, filled, unfilled } = batch.result as ComparedLists;
      const byName = (lists: Int32Array): Record<string, Int32Array> =>
        Object.fromEntries(
          sources.map((name, at) => [name, lists.subarray(at * rows.length, (at + 1) * rows.length)]),
        );
      yield {
        ...{
          queries: batch.users,
          k,
          rows,
          scores,
          origins: { names: [...sources, 'popular'], places: origins },
        },
        ...(compare && {
          // The source that is served is scored as it is served, filled with popular items.
          bySource: {
            ...byName(unfilled),
            ranker: filled.subarray(sources.length * rows.length),
            [served]: rows,
          },
          filled: byName(filled),
          candidates: unpackRows(batch.result, 'offered'),
        }),
      };
    }
  }
}
