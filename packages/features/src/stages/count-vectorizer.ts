import { checkParams, InputError } from '@halfstep/errors';
import { z } from 'zod';
import type { Frame } from '../frame/frame.ts';
import { byCount, countTerms, countValues, indexOf } from './counts.ts';
import { checkCall, Transformer, type Estimator, type StageOptions } from './stage.ts';
import { oneColumn, termVectorWidth } from './stage-params.ts';
import { countByIndex } from './term-counts.ts';

const schema = z.strictObject({
  ...oneColumn,
  vocabSize: termVectorWidth,
  minDF: z.number().min(0).default(1),
  maxDF: z.number().min(0).default(Number.MAX_SAFE_INTEGER),
  minTF: z.number().min(0).default(1),
  binary: z.boolean().default(false),
});

export type CountVectorizerParams = z.input<typeof schema>;

/** Counts terms over a vocabulary of the commonest. A `minDF`, `maxDF` or `minTF` below 1 is a fraction. */
export class CountVectorizer implements Estimator<CountVectorizerModel> {
  readonly #params: z.output<typeof schema>;

  constructor(params: CountVectorizerParams) {
    this.#params = checkParams('CountVectorizer', schema, params);
  }

  async fit(frame: Frame, options: StageOptions = {}): Promise<CountVectorizerModel> {
    checkCall('CountVectorizer.fit', frame, options);
    const { vocabSize, minDF, maxDF, ...kept } = this.#params;
    const lists = frame.column(kept.inputCol, 'list').values;
    const [least, most] = [minDF, maxDF].map((limit) => (limit >= 1 ? limit : limit * lists.length));
    if (least > most)
      throw new InputError(
        'BAD_OPTION',
        `CountVectorizer's minDF (${least} rows) is above its maxDF (${most} rows).`,
      );
    const rowCounts = new Map<string, number>();
    for (const list of lists) countValues(new Set(list), rowCounts);
    const counts = countTerms(lists);
    for (const [term, rows] of rowCounts) if (rows < least || rows > most) counts.delete(term);
    return new CountVectorizerModel({
      ...kept,
      vocabulary: byCount(counts, 'commonest').slice(0, vocabSize),
    });
  }
}

export class CountVectorizerModel extends Transformer<{
  readonly inputCol: string;
  readonly outputCol?: string;
  readonly minTF: number;
  readonly binary: boolean;
  readonly vocabulary: readonly string[];
}> {
  readonly kind = 'CountVectorizerModel';
  readonly #indices = indexOf(this.state.vocabulary);

  async transform(frame: Frame, options: StageOptions = {}): Promise<Frame> {
    checkCall('CountVectorizerModel.transform', frame, options);
    const { inputCol, outputCol = inputCol, vocabulary } = this.state;
    const counts = countByIndex(
      frame.column(inputCol, 'list').values,
      (term) => this.#indices.get(term),
      this.state,
    );
    return frame.with(outputCol, counts.finish(vocabulary.length, vocabulary));
  }
}
