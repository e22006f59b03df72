import { Transformer, type Estimator, type Frame } from '@halfstep/features';

/** A tail is heavy if it is more skewed than that of an exponential distribution. */
const HEAVY_SKEWNESS = 2;

/** Takes the signed logarithm of those columns that have a heavy tail, so that no few rows set their weight. */
export class TailLogger implements Estimator<TailLoggerModel> {
  readonly #names: readonly string[];

  constructor(names: readonly string[]) {
    this.#names = names;
  }

  async fit(frame: Frame): Promise<TailLoggerModel> {
    const columns = this.#names.flatMap((name) => {
      const { values } = frame.column(name, 'number');
      if (Math.abs(skewnessOf(values)) <= HEAVY_SKEWNESS) return [];
      const sizes = values.map(Math.abs).filter((size) => size > 0);
      // Ratios lie far below 1, where ln(1 + x) would change nothing.
      return [{ name, unit: Math.min(sizes.sort()[sizes.length >> 1], 1) }];
    });
    return new TailLoggerModel(columns);
  }
}

class TailLoggerModel extends Transformer<readonly { name: string; unit: number }[]> {
  readonly kind = 'TailLoggerModel';

  async transform(frame: Frame): Promise<Frame> {
    return this.state.reduce((result, { name, unit }) => {
      const { values } = frame.column(name, 'number');
      const logged = values.map((value) => Math.sign(value) * Math.log1p(Math.abs(value) / unit));
      return result.with(name, { kind: 'number', values: logged });
    }, frame);
  }
}

function skewnessOf(values: Float64Array): number {
  const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
  const moment = (power: number): number =>
    values.reduce((sum, value) => sum + (value - mean) ** power, 0) / values.length;
  return moment(3) / moment(2) ** 1.5 || 0;
}
