import { checkParams, InputError, messageOf } from '@halfstep/errors';
import { z } from 'zod';
import type { Frame } from '../frame/frame.ts';
import { checkCall, Transformer, type StageOptions } from './stage.ts';
import { oneColumn } from './stage-params.ts';

const schema = z.strictObject({
  ...oneColumn,
  pattern: z.string().default('\\s+'),
  gaps: z.boolean().default(true),
  minTokenLength: z.int().min(0).default(1),
  toLowercase: z.boolean().default(true),
});

export type RegexTokenizerParams = z.input<typeof schema>;

/** Splits text at a pattern or, with `gaps: false`, keeps its matches. */
export class RegexTokenizer extends Transformer<z.output<typeof schema>> {
  readonly kind = 'RegexTokenizer';
  readonly #pattern: RegExp;

  constructor(params: RegexTokenizerParams) {
    super(checkParams('RegexTokenizer', schema, params));
    try {
      this.#pattern = new RegExp(this.state.pattern, 'gu');
    } catch (error) {
      throw new InputError(
        'BAD_OPTION',
        `The pattern of RegexTokenizer must be JavaScript's, in Unicode mode. ${messageOf(error)}.`,
      );
    }
  }

  async transform(frame: Frame, options: StageOptions = {}): Promise<Frame> {
    checkCall('RegexTokenizer.transform', frame, options);
    const { inputCol, outputCol = inputCol, gaps, minTokenLength, toLowercase } = this.state;
    const values = frame.column(inputCol, 'text').values.map((written) => {
      if (written === null) return null;
      const text = toLowercase ? written.toLowerCase() : written;
      const tokens = gaps ? split(text, this.#pattern) : (text.match(this.#pattern) ?? []);
      return tokens.filter((token) => token.length >= minTokenLength);
    });
    return frame.with(outputCol, { kind: 'list', values });
  }
}

/** As Java splits: groups in the pattern give no tokens, and empty tokens at the end are dropped. */
function split(text: string, pattern: RegExp): string[] {
  const tokens: string[] = [];
  let start = 0;
  for (const { 0: gap, index } of text.matchAll(pattern)) {
    if (index + gap.length > 0) tokens.push(text.slice(start, index));
    start = index + gap.length;
  }
  tokens.push(text.slice(start));
  while (text !== '' && tokens.at(-1) === '') tokens.pop();
  return tokens;
}
