import { packRuns } from '@halfstep/executor';
import {
  allRows,
  firstAbove,
  RankedSet,
  selectRows,
  withoutValues,
  type SparseRows,
  type TopBatch,
} from '@halfstep/kernel';
import {
  countItems,
  openModelFolder,
  usersOfItems,
  type Assortment,
  type Embedding,
  type FactorModel,
  type Model,
  type TopOptions,
} from '@halfstep/model';
import { memoryBudget, PagedMatrix, type PagedRows } from '@halfstep/resources';
import { Candidates, searchTop, type TopSearch } from '@halfstep/search';
import type { BundleParts } from '@halfstep/storage';
import type { Side } from '@halfstep/tables';
import type { AlsParams } from '../params.ts';
import { assortedModel } from './assorted-model.ts';
import { explainScore } from './explain.ts';
import { modelWidth, type AlsFactors } from './factors.ts';
import { foldIn } from './fold-in.ts';
import { readStoredFactors, storeFactors } from './model-files.ts';
import { scoreRows } from './score-rows.ts';

/** A fitted or imported ALS model. */
export class AlsModel implements FactorModel, AlsFactors {
  readonly kind = 'als';
  readonly params: AlsParams;
  readonly users: Embedding;
  readonly items: Embedding;
  readonly history: PagedRows;
  readonly popularity: Float32Array | undefined;
  readonly highestRating: number | undefined;
  readonly meanRating: number;
  readonly columns: Model['columns'];
  readonly lacksSettings: boolean | undefined;
  readonly width: number;
  readonly rank: number;
  readonly vectors = this;
  readonly topForHistory: Model['topForHistory'];
  readonly explain: Model['explain'];
  readonly #indexes: Partial<Record<Side, Candidates>> = {};
  #userCounts: Int32Array | undefined;

  constructor(parts: AlsFactors) {
    this.params = parts.params;
    this.users = parts.users;
    this.items = parts.items;
    this.history = parts.history;
    this.popularity = parts.popularity;
    this.highestRating = parts.highestRating;
    this.meanRating = parts.meanRating;
    this.columns = parts.columns;
    this.lacksSettings = parts.lacksSettings;
    this.width = modelWidth(parts.params);
    this.rank = parts.params.rank;
    // Spark saves neither the settings that fold-in solves by, nor the ratings that explain a score.
    if (!parts.lacksSettings)
      this.topForHistory = (history, k, options) =>
        this.#search(
          PagedMatrix.of(this.foldIn(history), this.width),
          allRows(1),
          'items',
          () => withoutValues(history),
          k,
          options,
        );
    if (parts.history.entryCount > 0) this.explain = async (user, item) => explainScore(this, user, item);
  }

  top(users: Int32Array, k: number, options?: TopOptions): AsyncIterable<TopBatch> {
    return this.#search(
      this.users.factors,
      users,
      'items',
      (rows) => this.history.selectEntries(rows),
      k,
      options,
    );
  }

  /** Who has seen each item takes a pass over the history, which serves as many items as memory allows. */
  async *topUsers(items: Int32Array, k: number, options?: TopOptions): AsyncIterable<TopBatch> {
    if (options?.includeSeen)
      return yield* this.#search(this.items.factors, items, 'users', undefined, k, options);
    const counts = (this.#userCounts ??= countItems(this.history, this.items.ids.size));
    const runs = packRuns(items.length, (at) => counts[items[at]], memoryBudget.workRoom / 16);
    for (let run = 0; run + 1 < runs.length; run++) {
      const some = items.subarray(runs[run], runs[run + 1]);
      const distinct = new RankedSet(counts.length).add(some).members();
      const seen = usersOfItems(this.history, distinct, counts);
      const seenBy = (rows: Int32Array): SparseRows =>
        selectRows(
          seen,
          rows.map((item) => firstAbove(distinct, item) - 1),
        );
      yield* this.#search(this.items.factors, some, 'users', seenBy, k, options);
    }
  }

  score(users: Int32Array, items: Int32Array): Float32Array {
    return scoreRows(this.users.factors, users, this.items.factors, items);
  }

  withItems(assortment: Assortment): Model {
    const isSame = assortment.items.ids.size === this.items.ids.size && !assortment.eligible.includes(0);
    return isSame ? this : assortedModel(this, assortment);
  }

  foldIn(history: Required<SparseRows>): Float32Array {
    return foldIn(this, history);
  }

  stored(): BundleParts {
    return storeFactors(this);
  }

  /** The best of `side` for the `queries` rows of `vectors`.  */
  #search(
    vectors: PagedMatrix,
    queries: Int32Array,
    side: Side,
    seenBy: TopSearch['exclude'],
    k: number,
    { includeSeen, allowed, session }: TopOptions = {},
  ): AsyncIterable<TopBatch> {
    const candidates = (this.#indexes[side] ??= new Candidates(this[side].factors));
    const exclude = includeSeen ? undefined : seenBy;
    return searchTop({ vectors, queries, candidates, k, allowed, exclude }, session);
  }
}

/** The ALS model in a folder, without any second stage that was saved with it. */
export async function loadAlsModel(folder: string): Promise<AlsModel> {
  return new AlsModel(await readStoredFactors(await openModelFolder(folder)));
}

/** The ALS model that `model` is, or is built on. */
export function alsModelOf(model: Model): AlsModel {
  if (model.vectors instanceof AlsModel) return model.vectors;
  throw new TypeError(`A ${model.kind} model is not built on ALS.`);
}
