import { checkParams } from '@halfstep/errors';
import { ENGLISH_STOP_WORDS } from '@halfstep/search';
import { z } from 'zod';
import type { Frame } from '../frame/frame.ts';
import { checkCall, Transformer, type StageOptions } from './stage.ts';
import { oneColumn } from './stage-params.ts';

const schema = z.strictObject({
  ...oneColumn,
  stopWords: z
    .array(z.string())
    .readonly()
    .default(() => [...ENGLISH_STOP_WORDS]),
  caseSensitive: z.boolean().default(false),
});

export type StopWordsRemoverParams = z.input<typeof schema>;

/** Drops words from lists. The words are saved with the stage, so a change of the default cannot alter it. */
export class StopWordsRemover extends Transformer<z.output<typeof schema>> {
  readonly kind = 'StopWordsRemover';

  constructor(params: StopWordsRemoverParams) {
    super(checkParams('StopWordsRemover', schema, params));
  }

  async transform(frame: Frame, options: StageOptions = {}): Promise<Frame> {
    checkCall('StopWordsRemover.transform', frame, options);
    const { inputCol, outputCol = inputCol, stopWords, caseSensitive } = this.state;
    const fold = (word: string): string => (caseSensitive ? word : word.toLowerCase());
    const dropped = new Set(stopWords.map(fold));
    const values = frame
      .column(inputCol, 'list')
      .values.map((list) => list && list.filter((word) => !dropped.has(fold(word))));
    return frame.with(outputCol, { kind: 'list', values });
  }
}
