import { SEARCH_STOP_WORDS } from './stop-words.ts';
import { NOT_ASCII, splitWords } from './words.ts';

/** Turns text into the terms by which it is indexed and found. */
export type Analyzer = (text: string) => string[];

const STOP_WORDS = new Set(SEARCH_STOP_WORDS);

const HIDDEN = /<!--[^]*?(?:-->|$)|<(script|style)\b[^<>]*>[^]*?(?:<\/\1\s*>|$)/gi;
/** These may stand inside a word, so they leave no gap. */
const INLINE_TAG =
  /<\/?(?:a|abbr|b|big|cite|code|em|font|i|img|kbd|q|s|small|span|strike|strong|sub|sup|tt|u|var)(?:[\s/][^<>]*)?>/gi;
const TAG = /<[/!?]?[a-z][^<>]*>/gi;

/** Text past this is not read: an abstract is a hundredth of it. */
export const MAX_TEXT_LENGTH = 200_000;
const MAX_REMEMBERED_WORDS = 2 ** 20;

/** The form in which every index gets a text, so that it does not matter how accents were saved. */
export function canonicalText(text: string): string {
  const cut = text.length > MAX_TEXT_LENGTH ? text.slice(0, MAX_TEXT_LENGTH) : text;
  return NOT_ASCII.test(cut) ? cut.normalize('NFC') : cut;
}

/** Strips HTML, splits words, folds accents, lowers case, stems (Porter2) and drops stop words, in that order. */
export async function loadAnalyzer(): Promise<Analyzer> {
  const [{ decodeHTML }, { default: folder }, { stem }] = await Promise.all([
    import('entities/decode'),
    import('fold-to-ascii'),
    import('porter2'),
  ]);
  const termOf = (word: string): string => {
    if (/^\p{Pc}+$/u.test(word)) return '';
    const term = stem((NOT_ASCII.test(word) ? folder.foldMaintaining(word) : word).toLowerCase());
    return STOP_WORDS.has(term) ? '' : term;
  };
  const known = new Map<string, string>();
  return (text) => {
    let plain = canonicalText(text);
    if (plain.includes('<')) plain = plain.replace(HIDDEN, ' ').replace(INLINE_TAG, '').replace(TAG, ' ');
    if (plain.includes('&')) plain = decodeHTML(plain);
    const terms: string[] = [];
    for (const word of splitWords(plain)) {
      let term = known.get(word);
      if (term === undefined) {
        term = termOf(word);
        if (known.size < MAX_REMEMBERED_WORDS) known.set(word, term);
      }
      if (term !== '') terms.push(term);
    }
    return terms;
  };
}
