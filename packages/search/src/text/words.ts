// Unicode's word boundaries (UAX #29) as Lucene's standard tokenizer applies them. `Intl.Segmenter` is not
// used: it splits Chinese and Japanese by a dictionary that changes with Node's version.

const UNSPACED = String.raw`\p{sc=Thai}\p{sc=Lao}\p{sc=Myanmar}\p{sc=Khmer}`;
const SINGLE = String.raw`[\p{sc=Han}\p{sc=Hiragana}]`;
const KATAKANA = String.raw`[\p{sc=Katakana}\u30fc\uff70]`;
const MARKS = String.raw`[[\p{M}\p{Cf}\uff9e\uff9f]--\u200b]*`;
const LETTER = String.raw`[\p{Alphabetic}--\p{M}--${SINGLE}--${KATAKANA}--[${UNSPACED}]]`;
const LETTERS = String.raw`${LETTER}${MARKS}(?:[.:'‘’·](?=${LETTER}))?`;
const DIGITS = String.raw`\p{Nd}${MARKS}(?:[.,;'‘’](?=\p{Nd}))?`;
const EMOJI = String.raw`\p{Extended_Pictographic}[\p{Emoji_Modifier}\ufe0f]*`;

const WORD = new RegExp(
  [
    String.raw`(?:${LETTERS}|${DIGITS}|\p{Pc})+`,
    `${SINGLE}${MARKS}`,
    `(?:${KATAKANA}${MARKS})+`,
    `[${UNSPACED}]+`,
    String.raw`\p{Regional_Indicator}{2}|${EMOJI}(?:\u200d${EMOJI})*`,
  ].join('|'),
  'gv',
);
/** The same rule for the plain text that most is, at several times the speed. */
const ASCII_WORD = /(?:[a-z]+(?:[.:'](?=[a-z]))?|\d+(?:[.,;'](?=\d))?|_)+/gi;

export const NOT_ASCII = /[\u0080-\uffff]/;

/** `Node.js`, `it's`, `3.14` and `my_repo` are one word each; so is every Han or Hiragana character. */
export function splitWords(text: string): string[] {
  return text.match(NOT_ASCII.test(text) ? WORD : ASCII_WORD) ?? [];
}
