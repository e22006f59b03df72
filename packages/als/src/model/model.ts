import type { IdDictionary } from '@halfstep/data';
import { loadKernel } from '@halfstep/kernel';
import type { SideName } from '../fit/partition.ts';
import type { AlsParams } from '../params.ts';
import type { RatedRows, RatingMatrix } from '../rating-matrix.ts';
import type { Labels } from './labels.ts';

export interface ModelSide {
  readonly ids: IdDictionary;
  /** `width` values for each dense id. */
  readonly factors: Float32Array;
  readonly labels?: Labels;
}

export interface ModelParts {
  readonly params: AlsParams;
  readonly users: ModelSide;
  readonly items: ModelSide;
  /** Each user's training ratings. A model imported from Spark has none. */
  readonly history: RatedRows;
  readonly meanRating: number;
  /** Imported with no word of how it was trained, so the equation in `params` is only the default one. */
  readonly lacksSettings?: boolean | undefined;
  /** The training source's column names, by which later sources are read first. */
  readonly columns?: { readonly userCol: string; readonly itemCol: string } | undefined;
}

/**
 * A fitted model; nothing changes it. Every score is a plain dot product: with bias terms, a user's row is
 * [factors, mean + bias, 1] and an item's is [factors, 1, bias].
 */
export class AlsModel implements ModelParts {
  readonly params: AlsParams;
  readonly users: ModelSide;
  readonly items: ModelSide;
  readonly history: RatedRows;
  readonly meanRating: number;
  readonly lacksSettings: boolean | undefined;
  readonly columns: ModelParts['columns'];
  readonly width: number;

  constructor(parts: ModelParts) {
    this.params = parts.params;
    this.users = parts.users;
    this.items = parts.items;
    this.history = parts.history;
    this.meanRating = parts.meanRating;
    this.lacksSettings = parts.lacksSettings;
    this.columns = parts.columns;
    this.width = modelWidth(parts.params);
  }

  static fromFit(
    params: AlsParams,
    matrix: RatingMatrix,
    meanRating: number,
    factors: Record<SideName, Float32Array>,
  ): AlsModel {
    const side = (name: SideName): ModelSide => ({
      ids: matrix[name],
      factors: toModelRows(name, factors[name], params, meanRating),
    });
    const history = { offsets: matrix.offsets, columns: matrix.columns, ratings: matrix.ratings };
    return new AlsModel({ params, users: side('users'), items: side('items'), history, meanRating });
  }

  with(changes: Partial<ModelParts>): AlsModel {
    return new AlsModel({ ...(this as ModelParts), ...changes });
  }

  /** Row −1 gives NaN. */
  predictRows(users: Int32Array, items: Int32Array): Float32Array {
    return loadKernel().dots(this.users.factors, users, this.items.factors, items, this.width);
  }

  /** A row as the fit holds it: its factors, then its own bias if there is one. */
  fitVector(side: SideName, row: number): Float32Array {
    const { rank, bias } = this.params;
    const stored = this[side].factors.subarray(row * this.width, (row + 1) * this.width);
    if (!bias) return stored;
    const vector = stored.slice(0, rank + 1);
    vector[rank] = side === 'users' ? stored[rank] - this.meanRating : stored[rank + 1];
    return vector;
  }
}

export function modelWidth({ rank, bias }: AlsParams): number {
  return bias ? rank + 2 : rank;
}

/** The inverse of `fitVector`, for any number of rows. */
export function toModelRows(
  side: SideName,
  fitted: Float32Array,
  { rank, bias }: AlsParams,
  meanRating: number,
): Float32Array {
  if (!bias) return fitted;
  const rowCount = fitted.length / (rank + 1);
  const rows = new Float32Array(rowCount * (rank + 2));
  for (let row = 0; row < rowCount; row++) {
    const vector = fitted.subarray(row * (rank + 1), (row + 1) * (rank + 1));
    rows.set(vector, row * (rank + 2));
    rows.set(side === 'users' ? [meanRating + vector[rank], 1] : [1, vector[rank]], row * (rank + 2) + rank);
  }
  return rows;
}

/** Makes a function of a model that works out its value once and keeps it as long as the model lives. */
export function perModel<T>(derive: (model: AlsModel) => T): (model: AlsModel) => T {
  const known = new WeakMap<AlsModel, T>();
  return (model) => {
    if (!known.has(model)) known.set(model, derive(model));
    return known.get(model) as T;
  };
}
