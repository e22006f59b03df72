import { InputError } from '@halfstep/errors';
import type { Embedding } from '@halfstep/model';

export const ALS_MODEL_CLASS = 'org.apache.spark.ml.recommendation.ALSModel';

/** All that Spark saves of a model: neither its training settings nor its ratings. */
export interface SparkModel {
  readonly rank: number;
  readonly users: Embedding;
  readonly items: Embedding;
  readonly userCol: string;
  readonly itemCol: string;
  readonly coldStartStrategy: 'nan' | 'drop';
}

export function damagedModel(place: string, problem: string): InputError {
  return new InputError('BAD_SPARK_MODEL', `${place} ${problem}. Copy the whole folder from Spark again.`);
}
