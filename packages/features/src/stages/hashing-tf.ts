import { checkParams } from '@halfstep/errors';
import { murmur3 } from '@halfstep/kernel';
import { z } from 'zod';
import type { Frame } from '../frame/frame.ts';
import { checkCall, Transformer, type StageOptions } from './stage.ts';
import { oneColumn, termVectorWidth } from './stage-params.ts';
import { countByIndex } from './term-counts.ts';

const SPARK_SEED = 42;
const MAX_REMEMBERED_TERMS = 2 ** 20;

const schema = z.strictObject({
  ...oneColumn,
  numFeatures: termVectorWidth,
  binary: z.boolean().default(false),
});

export type HashingTFParams = z.input<typeof schema>;

/** Counts the terms of lists at the same hashed indices as Spark 3 and later. */
export class HashingTF extends Transformer<z.output<typeof schema>> {
  readonly kind = 'HashingTF';

  constructor(params: HashingTFParams) {
    super(checkParams('HashingTF', schema, params));
  }

  indexOf(term: string): number {
    const { numFeatures } = this.state;
    return ((murmur3(Buffer.from(term), SPARK_SEED) % numFeatures) + numFeatures) % numFeatures;
  }

  async transform(frame: Frame, options: StageOptions = {}): Promise<Frame> {
    checkCall('HashingTF.transform', frame, options);
    const { inputCol, outputCol = inputCol, numFeatures } = this.state;
    const known = new Map<string, number>();
    const indexOf = (term: string): number => {
      let index = known.get(term);
      if (index === undefined) {
        index = this.indexOf(term);
        if (known.size < MAX_REMEMBERED_TERMS) known.set(term, index);
      }
      return index;
    };
    const counts = countByIndex(frame.column(inputCol, 'list').values, indexOf, this.state);
    return frame.with(outputCol, counts.finish(numFeatures));
  }
}
