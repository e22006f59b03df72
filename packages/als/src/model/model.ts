import {
  allRows,
  loadKernel,
  transpose,
  withoutValues,
  type CandidateIndex,
  type SparseRows,
  type TopBatch,
} from '@halfstep/kernel';
import {
  openModelFolder,
  type Embedding,
  type FactorModel,
  type Model,
  type TopOptions,
} from '@halfstep/model';
import { searchTop } from '@halfstep/search';
import type { BundleParts } from '@halfstep/storage';
import type { Side } from '@halfstep/tables';
import type { AlsParams } from '../params.ts';
import type { RatingMatrix } from '../rating-matrix.ts';
import { explainScore } from './explain.ts';
import { modelWidth, toModelRows, type AlsFactors } from './factors.ts';
import { foldIn } from './fold-in.ts';
import { readStoredFactors, storeFactors } from './model-files.ts';

/** A fitted or imported ALS model. */
export class AlsModel implements FactorModel, AlsFactors {
  readonly kind = 'als';
  readonly params: AlsParams;
  readonly users: Embedding;
  readonly items: Embedding;
  readonly history: Required<SparseRows>;
  readonly meanRating: number;
  readonly columns: Model['columns'];
  readonly lacksSettings: boolean | undefined;
  readonly width: number;
  readonly rank: number;
  readonly vectors = this;
  readonly topForHistory: Model['topForHistory'];
  readonly explain: Model['explain'];
  readonly #indexes: Partial<Record<Side, CandidateIndex>> = {};
  #usersByItem: SparseRows | undefined;

  constructor(parts: AlsFactors) {
    this.params = parts.params;
    this.users = parts.users;
    this.items = parts.items;
    this.history = parts.history;
    this.meanRating = parts.meanRating;
    this.columns = parts.columns;
    this.lacksSettings = parts.lacksSettings;
    this.width = modelWidth(parts.params);
    this.rank = parts.params.rank;
    // Spark saves neither the settings that fold-in solves by, nor the ratings that explain a score.
    if (!parts.lacksSettings)
      this.topForHistory = (history, k, options) =>
        this.#search(this.foldIn(history), allRows(1), 'items', history, k, options);
    if (parts.history.columns.length > 0) this.explain = async (user, item) => explainScore(this, user, item);
  }

  static fromFit(
    params: AlsParams,
    matrix: RatingMatrix,
    meanRating: number,
    factors: Record<Side, Float32Array>,
  ): AlsModel {
    const side = (name: Side): Embedding => ({
      ids: matrix[name],
      factors: toModelRows(name, factors[name], params, meanRating),
    });
    const history = { offsets: matrix.offsets, columns: matrix.columns, values: matrix.values };
    return new AlsModel({ params, users: side('users'), items: side('items'), history, meanRating });
  }

  top(users: Int32Array, k: number, options?: TopOptions): AsyncIterable<TopBatch> {
    return this.#search(this.users.factors, users, 'items', this.history, k, options);
  }

  topUsers(items: Int32Array, k: number, options?: TopOptions): AsyncIterable<TopBatch> {
    if (!options?.includeSeen)
      this.#usersByItem ??= transpose(withoutValues(this.history), this.items.ids.size);
    return this.#search(this.items.factors, items, 'users', this.#usersByItem, k, options);
  }

  score(users: Int32Array, items: Int32Array): Float32Array {
    return loadKernel().dots(this.users.factors, users, this.items.factors, items, this.width);
  }

  foldIn(history: Required<SparseRows>): Float32Array {
    return foldIn(this, history);
  }

  stored(): BundleParts {
    return storeFactors(this);
  }

  /** The best of `side` for the `queries` rows of `vectors`. `seen` has a row for each of `vectors`. */
  #search(
    vectors: Float32Array,
    queries: Int32Array,
    side: Side,
    seen: SparseRows | undefined,
    k: number,
    { includeSeen, allowed, session }: TopOptions = {},
  ): AsyncIterable<TopBatch> {
    const index = (): CandidateIndex => loadKernel().indexCandidates(this[side].factors, this.width, allowed);
    const candidates = allowed ? index() : (this.#indexes[side] ??= index());
    const exclude = includeSeen ? undefined : seen;
    return searchTop({ vectors, queries, width: this.width, candidates, k, exclude }, session);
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
