import { checkArgument, checkParams, formatCount, InputError, mustBe, quoteValue } from '@halfstep/errors';
import { z } from 'zod';
import { vectorValues } from '../frame/columns.ts';
import { Frame } from '../frame/frame.ts';
import { byCount, countTerms, indexOf } from './counts.ts';
import { trainSkipGram } from './skip-gram.ts';
import { checkCall, Transformer, type Estimator, type StageOptions } from './stage.ts';
import { oneColumn } from './stage-params.ts';

const MAX_MODEL_VALUES = 2 ** 28;

const countRule = mustBe<number>(
  'a whole number of 1 or more',
  (count) => Number.isInteger(count) && count >= 1,
);
const schema = z.strictObject({
  ...oneColumn,
  vectorSize: z.int().min(1).max(4096).default(100),
  windowSize: z.int().min(1).default(5),
  minCount: z.int().min(0).default(5),
  stepSize: z.number().positive().default(0.025),
  maxIter: z.int().min(0).max(100_000).default(1),
  maxSentenceLength: z.int().min(1).default(1000),
  seed: z.int().default(0),
});

export type Word2VecParams = z.input<typeof schema>;

export interface Synonym {
  readonly word: string;
  /** The cosine similarity to the query. */
  readonly similarity: number;
}

/** Learns a vector for each word from lists of words. The same rows and seed give the same vectors. */
export class Word2Vec implements Estimator<Word2VecModel> {
  readonly #params: z.output<typeof schema>;

  constructor(params: Word2VecParams) {
    this.#params = checkParams('Word2Vec', schema, params);
  }

  async fit(frame: Frame, options: StageOptions = {}): Promise<Word2VecModel> {
    checkCall('Word2Vec.fit', frame, options);
    const { signal } = options;
    const { inputCol, outputCol, vectorSize, minCount, maxSentenceLength } = this.#params;
    const lists = frame.column(inputCol, 'list').values;
    const kept = new Map([...countTerms(lists)].filter(([, count]) => count >= minCount));
    if (kept.size === 0)
      throw new InputError(
        'NO_ROWS',
        `No word occurs ${minCount} times in the column ${quoteValue(inputCol)}. Lower Word2Vec's minCount.`,
      );
    if (kept.size * vectorSize > MAX_MODEL_VALUES) {
      throw new InputError(
        'TOO_LARGE',
        `${formatCount(kept.size)} words of ${vectorSize} values are more than the ${formatCount(MAX_MODEL_VALUES)} that Word2Vec holds. Raise minCount or lower vectorSize.`,
      );
    }
    const vocabulary = byCount(kept, 'commonest');
    const counts = [...kept.values()].sort((a, b) => b - a);
    const indices = indexOf(vocabulary);
    const words = new Int32Array(counts.reduce((sum, count) => sum + count));
    const ends: number[] = [];
    let [length, start] = [0, 0];
    for (const list of lists) {
      for (const word of list ?? []) {
        const index = indices.get(word);
        if (index !== undefined) words[length++] = index;
        if (length - start === maxSentenceLength) ends.push((start = length));
      }
      if (length > start) ends.push((start = length));
    }
    const vectors = await trainSkipGram({ words, ends, counts }, this.#params, signal);
    return new Word2VecModel({ inputCol, outputCol, vectorSize, vocabulary, vectors });
  }
}

export class Word2VecModel extends Transformer<{
  readonly inputCol: string;
  readonly outputCol?: string;
  readonly vectorSize: number;
  readonly vocabulary: readonly string[];
  readonly vectors: Float32Array;
}> {
  readonly kind = 'Word2VecModel';
  readonly #indices = indexOf(this.state.vocabulary);

  /** Averages each list's word vectors. Unknown words count as zero vectors, as in Spark. */
  async transform(frame: Frame, options: StageOptions = {}): Promise<Frame> {
    checkCall('Word2VecModel.transform', frame, options);
    const { inputCol, outputCol = inputCol, vectorSize: width, vectors } = this.state;
    const values = vectorValues(frame.rowCount * width);
    const sum = new Float64Array(width);
    frame.column(inputCol, 'list').values.forEach((list, row) => {
      if (!list?.length) return;
      sum.fill(0);
      for (const word of list) {
        const index = this.#indices.get(word);
        if (index !== undefined) for (let at = 0; at < width; at++) sum[at] += vectors[index * width + at];
      }
      for (let at = 0; at < width; at++) values[row * width + at] = sum[at] / list.length;
    });
    return frame.with(outputCol, { kind: 'dense', width, values });
  }

  /** Gives the vocabulary as a frame with the columns `word` and `vector`. */
  getVectors(): Frame {
    const { vocabulary, vectorSize, vectors } = this.state;
    return new Frame([
      ['word', { kind: 'text', values: vocabulary }],
      ['vector', { kind: 'dense', width: vectorSize, values: vectors }],
    ]);
  }

  /** Gives the words nearest to a vector or to a word. A word is not its own synonym. */
  findSynonyms(query: string | ArrayLike<number>, count: number): Synonym[] {
    const { vocabulary, vectorSize, vectors } = this.state;
    const rule = mustBe<typeof query>('a word or a vector', (given) => typeof given?.length === 'number');
    checkArgument('findSynonyms: the query', query, rule, 'BAD_VALUE');
    const target = typeof query === 'string' ? this.#vectorOf(query) : Float32Array.from(query);
    if (target.length !== vectorSize || !target.every(Number.isFinite))
      throw new InputError(
        'BAD_VALUE',
        `The vector must have ${vectorSize} finite values, and has ${target.length} values.`,
      );
    checkArgument('The number of synonyms', count, countRule);
    const targetNorm = Math.hypot(...target);
    return vocabulary
      .map((word, index) => {
        let product = 0;
        let square = 0;
        for (let at = 0; at < vectorSize; at++) {
          const value = vectors[index * vectorSize + at];
          product += value * target[at];
          square += value * value;
        }
        return { word, similarity: product / (Math.sqrt(square) * targetNorm) || 0 };
      })
      .filter(({ word }) => word !== query)
      .sort((a, b) => b.similarity - a.similarity)
      .slice(0, count);
  }

  #vectorOf(word: string): Float32Array {
    const { vectorSize, vectors } = this.state;
    const index = this.#indices.get(word);
    if (index !== undefined) return vectors.subarray(index * vectorSize, (index + 1) * vectorSize);
    throw new InputError(
      'UNKNOWN_WORD',
      `${quoteValue(word)} is not in the vocabulary: it occurred fewer than minCount times, or is spelt differently.`,
    );
  }
}
