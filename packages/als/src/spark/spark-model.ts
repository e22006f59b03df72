import { InputError } from '@halfstep/errors';
import type { IdDictionary } from '@halfstep/interactions';

export const ALS_MODEL_CLASS = 'org.apache.spark.ml.recommendation.ALSModel';

export interface SparkFactors {
  readonly ids: IdDictionary;
  /** `rank` values for each id, in the dictionary's order. */
  readonly factors: Float32Array;
}

/** All that Spark saves of a model: neither its training settings nor its ratings. */
export interface SparkModel {
  readonly rank: number;
  readonly users: SparkFactors;
  readonly items: SparkFactors;
  readonly userCol: string;
  readonly itemCol: string;
  readonly coldStartStrategy: 'nan' | 'drop';
}

export function damagedModel(place: string, problem: string): InputError {
  return new InputError('BAD_SPARK_MODEL', `${place} ${problem}. Copy the whole folder from Spark again.`);
}
