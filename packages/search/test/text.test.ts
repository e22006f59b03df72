import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { joinRows } from '../../kernel/src/sparse-rows.ts';
import { loadAnalyzer } from '../src/text/analyzer.ts';
import { buildTextIndex, storedLength } from '../src/text/bm25.ts';
import { moreLikeThisSchema } from '../src/text/content-options.ts';
import { countTerms } from '../src/text/corpus.ts';
import { moreLikeThis } from '../src/text/more-like-this.ts';
import { splitWords } from '../src/text/words.ts';
import { listOf } from './sparse-rows.ts';

const analyze = await loadAnalyzer();

describe('the analyser', () => {
  test.each([
    ['vinta/awesome-python', 'vinta awesom python'],
    ['<b>Café</b> libraries for Node.js', 'cafe librari node.j'],
    ['Cafe\u0301 Caf&eacute; Straße Łódź', 'cafe cafe strass lodz'],
    ['C++ and C# my_repo ___', 'c c my_repo'],
    ['being its own', 'own'],
    ['推荐系统 for Vue框架', '推 荐 系 统 vue 框 架'],
    ['サーバーです 한국어 привет', 'サーバー で す 한국어 привет'],
    ['v1.2.3, 1,000. Google’s', 'v1.2.3 1,000 googl'],
    ['<p>one</p><p>t<i>w</i>o<br/>x</p><script>a<b</script><!-- hidden -->', 'one two x'],
    ['x < y &amp;&amp; y > z', 'x y y z'],
  ])('%s', (text, terms) => expect(analyze(text).join(' ')).toBe(terms));

  test('splits plain text alike whether or not other scripts are near', () => {
    const texts = fc.string({ unit: fc.constantFrom(..."aZ09_.:,;' -") });
    fc.assert(
      fc.property(texts, (text) => {
        expect(splitWords(`${text} 中`)).toEqual([...splitWords(text), '中']);
      }),
      { seed: 1, numRuns: 500 },
    );
  });

  test.each(['<', '<a ', '<!--', '<script>', '_', 'a.', 'é', '&'])(
    'gets through a megabyte of %s',
    (unit) => {
      expect(analyze(`word ${unit.repeat(2 ** 20)}`)[0]).toBe('word');
    },
  );
});

test('rounds lengths as Lucene stores them', () => {
  expect([0, 23, 24, 40, 41, 57, 100].map(storedLength)).toEqual([0, 23, 24, 40, 40, 56, 96]);
});

describe('more like this', async () => {
  const text = ['web server server', 'web client', 'fast web server', 'client library', null, 'the'];
  const tags = [['Go', 'net'], 'Go', [], 'go', ['net', 'net'], ''];
  const index = buildTextIndex(
    await countTerms({
      size: 6,
      fields: [
        { name: 'text', kind: 'text', values: text },
        { name: 'tags', kind: 'keyword', values: tags },
      ],
    }),
  );
  const search = (liked: number[], options = {}, more = {}) => {
    const chosen = moreLikeThisSchema.parse({ boostTerms: false, ...options });
    return listOf(moreLikeThis(index, { liked: joinRows([liked]), k: 6, options: chosen, ...more }), 6);
  };
  const items = (...args: Parameters<typeof search>) => search(...args).map(([item]) => item);
  // Four items have text, of 10 terms in all, and four have tags, 5 distinct in all.
  const bm25 = (frequency: number, relativeLength: number) =>
    Math.log(1 + (4.5 - frequency) / (frequency + 0.5)) / (1 + 1.2 * (0.25 + 0.75 * relativeLength));

  test('scores by BM25 in each field, and leaves out the liked items', () => {
    expect(search([0])).toEqual([
      [1, expect.closeTo(bm25(3, 2 / 2.5) + bm25(2, 1 / 1.25), 6)],
      [2, expect.closeTo(bm25(3, 3 / 2.5) + bm25(2, 3 / 2.5), 6)],
      [4, expect.closeTo(bm25(2, 1 / 1.25), 6)],
    ]);
  });

  test('follows the options of term selection', () => {
    expect(items([0], { minTermFreq: 2 })).toEqual([2]);
    expect(items([0, 1], { minTermFreq: 2, maxDocFreq: 1 })).toEqual([]);
    expect(items([0], { minDocFreq: 3 })).toEqual([1, 2]);
    expect(items([0], { maxQueryTerms: 1 })).toEqual([4, 2]);
    expect(items([0], { minimumShouldMatch: 50 })).toEqual([1, 2]);
    expect(items([0], { boostTerms: true })).toEqual([2, 1, 4]);
  });

  test('filters, and finds nothing for items with no terms', () => {
    expect(items([0], {}, { exclude: joinRows([[1]]), allowed: Uint8Array.of(1, 1, 0, 1, 1, 1) })).toEqual([
      4,
    ]);
    expect(items([5])).toEqual([]);
    expect(items([])).toEqual([]);
  });
});
