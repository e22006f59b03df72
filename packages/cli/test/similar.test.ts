import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { ALSModel } from '../../sdk/src/index.ts';
import { loadAnalyzer } from '../../search/src/index.ts';
import { Workspace } from '../../tables/src/index.ts';
import { useCli } from './cli.ts';

const { path, run, succeed, json } = useCli();
const near = (score: number) => expect.closeTo(score, 5);

describe('on a small model', () => {
  const byText = ['--by', 'text', '--items', 'items.csv'];
  const similar = async (...flags: string[]) =>
    (await json('similar', 'small', ...flags)).map(({ similar, score }) => [similar, score]);

  beforeAll(async () => {
    writeFileSync(
      path('small.csv'),
      'user,item,rating\nu,a,1\nu,b,5\nv,a,1\nv,b,1\nv,c,1\nw,c,1\nw,d,1\nw,a,-1\n',
    );
    writeFileSync(
      path('items.csv'),
      'item,about,tags\na,Web <b>servers</b>,"go, net"\nb,server,\nb,web,\nc,,go\nz,web,\n',
    );
    await succeed('train', 'small.csv', '--out', 'small', '--implicit-prefs', '--rank', '2');
  });

  test('co-occurrence counts who took both, and not who disliked', async () => {
    const by = ['--by', 'cooccurrence'];
    expect(await similar('--item', 'a', ...by)).toEqual([
      ['b', near(1)],
      ['c', near(0.5)],
    ]);
    expect(await similar('--user', 'v', ...by, '--min-score', '0.5')).toEqual([
      ['u', near(2 / Math.sqrt(6))],
    ]);
  });

  test("text joins an item's rows, and counts what did not match", async () => {
    expect(await similar('--item', 'a', ...byText, '--text', 'about')).toEqual([['b', near(1)]]);
    const { stdout, stderr } = await succeed(
      'similar',
      'small',
      '--item',
      'c',
      ...byText,
      '--keywords',
      'tags',
      '--approximate',
    );
    expect(stdout).toMatch(/^item,rank,similar,score\nc,1,a,0\.6\d+\n$/);
    expect(stderr).toMatch(/Rows left out.*: 1\.\n.*Items with no text.*: 1\.\n.*recall 1/);
  });

  test('the library gives the same lists, and publishes them', async () => {
    const model = await ALSModel.load(path('small'));
    const options = { by: 'cooccurrence', minScore: 0.7 } as const;
    const lists = await model.similarForAllItems(1, options);
    expect([...lists].map(([item, [{ id }]]) => item + id)).toEqual(['ab', 'ba', 'cd', 'dc']);
    expect(await model.publishSimilar(path('out.csv'), 1, options)).toMatchObject([{ rows: 4 }]);
    const items = {
      source: [
        { item: 'a', about: 'cafés' },
        { item: 'd', about: 'cafe' },
      ],
      text: ['about'],
    };
    expect(await model.similarItems('a', 5, { by: 'text', items, onWarning() {} })).toEqual([
      { id: 'd', score: 1 },
    ]);
    await expect(model.similarItems('a', 5, { by: 'words' as 'text' })).rejects.toThrow(/by is "words"/);
  });

  test.each([
    [['--min-score', '50'], /--min-score is "50"/],
    [['--by', 'text'], /needs a table of items/],
    [['--text', 'about'], /only with --by text/],
    [byText, /Name the text or keywords columns .* "about", "tags"/],
    [[...byText, '--text', 'abuot'], /Did you mean "about"/],
    [[...byText, '--text', 'about', '--id-col', 'tags'], /No id in the column "tags"/],
  ])('refuses %j', async (flags, message) => {
    const outcome = await run('similar', 'small', '--item', 'a', ...flags);
    expect(outcome).toEqual({ code: 2, stdout: '', stderr: expect.stringMatching(message) });
  });
});

const data = process.env.HALFSTEP_TEST_DATA;

describe.skipIf(!data)('on real stars, every list equals brute force', () => {
  const [stars, repos] = ['train.csv', 'repos.csv'].map((name) => join(data ?? '', 'github-stars', name));
  let model: ALSModel;

  beforeAll(async () => {
    await succeed('train', stars, '--out', 'stars', '--rank', '16', '--max-iter', '3');
    model = await ALSModel.load(path('stars'));
  });

  /** `dotsOf(row)` gives an item's dot product with every item. */
  async function check(flags: string[], dotsOf: (row: number) => Float64Array, floor = 0) {
    const ids = model.itemFactors.map(({ id }) => id);
    const rowOf = new Map(ids.map((id, row) => [id, row]));
    const lists = ids.map((): [number, number][] => []);
    await succeed('similar', 'stars', '--all-items', '-n', '30', '--out', 'all.csv', ...flags);
    for (const line of readFileSync(path('all.csv'), 'utf8').trim().split('\n').slice(1)) {
      const [item, , other, score] = line.split(',');
      lists[rowOf.get(item)!].push([rowOf.get(other)!, Number(score)]);
    }
    const dots = ids.map((_, row) => dotsOf(row));
    const norms = dots.map((each, row) => Math.sqrt(each[row]));
    const wrong = ids.filter((_, row) => {
      const [list, cosines] = [lists[row], dots[row]];
      for (let other = 0; other < ids.length; other++) cosines[other] /= norms[row] * norms[other];
      cosines[row] = NaN;
      const isRight = ([other, score], rank) =>
        Math.abs(cosines[other] - score) < 1e-5 && !(score > list[rank - 1]?.[1]);
      if (!list.every(isRight)) return true;
      for (const [other] of list) cosines[other] = NaN;
      const bar = list.length === 30 ? list[29][1] + 1e-5 : floor;
      return list.length > 30 || cosines.some((cosine) => cosine > bar);
    });
    expect(wrong).toEqual([]);
    expect(lists.flat().length).toBeGreaterThan(100_000);
  }

  /** For vectors given as maps from a feature to its weight. */
  function sparseDots(vectors: Map<string, number>[]) {
    const holders = new Map<string, { rows: number[]; weights: number[] }>();
    vectors.forEach((vector, row) => {
      for (const [feature, weight] of vector) {
        if (!holders.has(feature)) holders.set(feature, { rows: [], weights: [] });
        holders.get(feature)!.rows.push(row);
        holders.get(feature)!.weights.push(weight);
      }
    });
    return (row: number) => {
      const dots = new Float64Array(vectors.length);
      for (const [feature, weight] of vectors[row]) {
        const { rows, weights } = holders.get(feature)!;
        for (let at = 0; at < rows.length; at++) dots[rows[at]] += weight * weights[at];
      }
      return dots;
    };
  }

  test('by factors', () => {
    const vectors = model.itemFactors.map(({ features }) => features);
    const dotsOf = (row: number) => {
      const dots = new Float64Array(vectors.length);
      for (let other = 0; other < vectors.length; other++)
        for (let at = 0; at < 16; at++) dots[other] += vectors[row][at] * vectors[other][at];
      return dots;
    };
    return check([], dotsOf, -Infinity);
  });

  test('by co-occurrence', () => {
    const users = new Map(model.itemFactors.map(({ id }) => [id, new Map<string, number>()]));
    for (const line of readFileSync(stars, 'utf8').trim().split('\n').slice(1)) {
      const [user, item] = line.split(',');
      users.get(item)!.set(user, 1);
    }
    return check(['--by', 'cooccurrence'], sparseDots([...users.values()]));
  });

  test('by text', async () => {
    const analyze = await loadAnalyzer();
    const sql = `SELECT * FROM read_csv($1, all_varchar = true)`;
    const rows = await Workspace.use({}, (workspace) => workspace.rows<Record<string, string>>(sql, [repos]));
    const described = new Map(rows.map((row) => [row.item, row]));
    const frequencies = new Map<string, number>();
    const vectors = model.itemFactors.map(({ id }) => {
      const { description, language } = described.get(id) ?? {};
      const counts = new Map<string, number>(language ? [[`language ${language}`, 1]] : []);
      for (const term of analyze(description ?? '')) counts.set(term, (counts.get(term) ?? 0) + 1);
      for (const term of counts.keys()) frequencies.set(term, (frequencies.get(term) ?? 0) + 1);
      return counts;
    });
    for (const vector of vectors) {
      for (const [term, count] of vector)
        vector.set(
          term,
          (1 + Math.log(count)) * (1 + Math.log((vectors.length + 1) / (frequencies.get(term)! + 1))),
        );
    }
    const flags = ['--by', 'text', '--items', repos, '--text', 'description', '--keywords', 'language'];
    await check(flags, sparseDots(vectors));
  });
});
