import { checkParams } from '@halfstep/errors';
import { z } from 'zod';
import type { Frame } from '../frame/frame.ts';
import { curveAreas, type CurveAreas } from '../linear/curve-areas.ts';
import { marginsOf, sigmoid } from '../linear/log-loss.ts';
import { fitLogistic, type LogisticFit } from '../linear/logistic.ts';
import { logisticSchema } from '../linear/params.ts';
import { checkCall, Transformer, type Estimator, type StageOptions } from './stage.ts';
import { badCell, columnName } from './stage-params.ts';
import { featureBlock, trainingSet, vectorsOfWidth } from './vector-blocks.ts';

const schema = logisticSchema.extend({
  featuresCol: columnName.default('features'),
  labelCol: columnName.default('label'),
  weightCol: columnName.optional(),
  rawPredictionCol: columnName.default('rawPrediction'),
  probabilityCol: columnName.default('probability'),
  predictionCol: columnName.default('prediction'),
  threshold: z.number().min(0).max(1).default(0.5),
});

export type LogisticRegressionParams = z.input<typeof schema>;

export interface FeatureWeight {
  readonly feature: string;
  readonly coefficient: number;
  /** The change in log-odds for one standard deviation of the feature. */
  readonly standardized: number;
}

function labelsOf(frame: Frame, name: string): Uint8Array {
  const { values } = frame.column(name, 'number', 'boolean');
  const bad = values.findIndex((value) => value !== 0 && value !== 1);
  if (bad >= 0) throw badCell(name, bad, values[bad], 'where a label must be 0 or 1.');
  return new Uint8Array(values);
}

/** Binary logistic regression. */
export class LogisticRegression implements Estimator<LogisticRegressionModel> {
  readonly #params: z.output<typeof schema>;

  constructor(params: LogisticRegressionParams = {}) {
    this.#params = checkParams('LogisticRegression', schema, params);
  }

  async fit(frame: Frame, options: StageOptions = {}): Promise<LogisticRegressionModel> {
    checkCall('LogisticRegression.fit', frame, options);
    const { featuresCol, labelCol, weightCol } = this.#params;
    const features = frame.column(featuresCol, 'dense', 'sparse');
    const weights = weightCol
      ? new Float32Array(frame.column(weightCol, 'number').values)
      : new Float32Array(frame.rowCount).fill(1);
    const fit = await fitLogistic(
      trainingSet(features, labelsOf(frame, labelCol), weights),
      this.#params,
      options,
    );
    return new LogisticRegressionModel({ ...this.#params, ...fit, names: features.names });
  }
}

export class LogisticRegressionModel extends Transformer<
  z.output<typeof schema> & LogisticFit & { readonly names?: readonly string[] }
> {
  readonly kind = 'LogisticRegressionModel';

  /** Adds the log-odds and the probability of class 1, and the predicted class. */
  async transform(frame: Frame, options: StageOptions = {}): Promise<Frame> {
    checkCall('LogisticRegressionModel.transform', frame, options);
    const { rawPredictionCol, probabilityCol, predictionCol, threshold } = this.state;
    const margins = this.#margins(frame);
    const chances = margins.map(sigmoid);
    const classes = chances.map((chance) => (Number.isNaN(chance) ? NaN : Number(chance > threshold)));
    return frame
      .with(rawPredictionCol, { kind: 'number', values: margins })
      .with(probabilityCol, { kind: 'number', values: chances })
      .with(predictionCol, { kind: 'number', values: classes });
  }

  /** Gives the areas under the ROC and PR curves. The frame needs the same columns as it did for `fit`. */
  evaluate(frame: Frame): CurveAreas {
    checkCall('LogisticRegressionModel.evaluate', frame);
    const { labelCol, weightCol } = this.state;
    const weights = weightCol ? frame.column(weightCol, 'number').values : undefined;
    return curveAreas(this.#margins(frame), labelsOf(frame, labelCol), weights);
  }

  /** Lists the features with a non-zero coefficient, by descending size of the standardised coefficient. */
  weights(): FeatureWeight[] {
    const { coefficients, deviations, names } = this.state;
    return Array.from(coefficients, (coefficient, at) => ({
      feature: names?.[at] ?? String(at),
      coefficient,
      standardized: coefficient * deviations[at],
    }))
      .filter(({ coefficient }) => coefficient !== 0)
      .sort((a, b) => Math.abs(b.standardized) - Math.abs(a.standardized));
  }

  #margins(frame: Frame): Float64Array {
    const column = vectorsOfWidth(frame, this.state.featuresCol, this.state.coefficients.length);
    return marginsOf(
      this.state,
      featureBlock(column, 0, frame.rowCount),
      column.kind === 'dense' ? column.width : 0,
    );
  }
}
