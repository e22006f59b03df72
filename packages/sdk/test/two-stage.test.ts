import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { beforeAll, describe, expect, test } from 'vitest';
import { ALSModel, type RunRecord } from '../src/index.ts';
import { useFolder } from './rows.ts';
import { runShop, shop } from './shop.ts';

const path = useFolder();
const run = runShop.bind(null, path('home'));
const { rows, items, users } = shop();
const here = { master: 'local[1]' };
const seen = rows.filter(({ user }) => user === 'u5').map(({ item }) => item);
const rankerOf = (folder: string) => JSON.parse(readFileSync(path(`${folder}/model.json`), 'utf8')).ranker;
let model: ALSModel;
let record: RunRecord;

const listOf = async (n: number, options = {}) =>
  (await model.recommendForUserSubset(['u5'], n, { ...here, ...options }))[0].recommendations;

beforeAll(async () => {
  ({ model, record } = await run(
    { split: { by: 'user', seed: 1 }, evaluate: { metrics: ['ndcg@10'] } },
    { out: path('model') },
  ));
});

describe('the report', () => {
  test('shows every source and the ranker on the same users, and the columns it found', () => {
    const { sources, metrics, candidateRecall } = record.evaluation!;
    const { ranker, ...alone } = sources!;
    expect(Object.keys(alone)).toEqual([
      'als',
      'popularity',
      'trending',
      'cooccurrence',
      'similarUsers',
      'content',
    ]);
    expect(Object.values(sources!)).toContainEqual(metrics);
    expect(ranker['ndcg@10']).toBeGreaterThan(1.1 * alone.als['ndcg@10']);
    expect(candidateRecall).toBeGreaterThan(0.5);
    expect(record.ranker).toMatchObject({
      served: 'ranker',
      columns: { items: { text: ['title'], categorical: ['shelf'], numeric: [] } },
      validation: { users: 40 },
      users: 120,
    });
    expect(record.ranker!.areaUnderROC).toBeGreaterThan(0.7);
  });

  test('scores ALS alone as a job with no ranker does', async () => {
    const job = { split: { by: 'user' as const }, evaluate: { metrics: ['ndcg@10'] }, items: undefined };
    const [plain, staged] = [await run({ ...job, ranker: undefined }), await run(job)];
    expect(staged.record.evaluation!.sources!.als).toEqual(plain.record.evaluation!.metrics);
  });

  test('says so when the best source is served in place of a ranker that is no better', async () => {
    const { model, record } = await run({ ranker: { maxIter: 0, sources: ['content', 'popularity'] } });
    expect(record.ranker!.served).toBe('content');
    expect(record.warnings.join()).toMatch(/content is served alone/);
    const [{ recommendations }] = await model.recommendForUserSubset(['u5'], 5, here);
    expect(recommendations.map(({ source }) => source)).toEqual(Array(5).fill('content'));
    expect((await model.explain('u5', recommendations[0].item)).score).toBe(recommendations[0].rating);
  });
});

describe('lists', () => {
  test('fill to any length, best first, with nothing seen and with items that have only text', async () => {
    const list = await listOf(1000);
    expect(list.map(({ item }) => item).sort()).toEqual(
      items
        .map(({ item }) => item)
        .filter((item) => !seen.includes(item))
        .sort(),
    );
    expect(list.map(({ rating }) => rating)).toEqual(list.map(({ rating }) => rating).sort((a, b) => b - a));
    expect(list.slice(0, 40)).toContainEqual(expect.objectContaining({ item: 'i353', source: 'content' }));
  });

  test('give a pair the same score under any filter, and explain adds up to it', async () => {
    const scores = new Map(
      (await listOf(1000, { includeSeen: true })).map(({ item, rating }) => [item, rating]),
    );
    expect(scores.size).toBe(items.length);
    const first = await listOf(10);
    const block = first.map(({ item }) => item);
    const allow = items.map(({ item }) => item).filter((item, at) => at % 12 === 2 && !seen.includes(item));
    const [blocked, allowed] = [await listOf(10, { block }), await listOf(10, { allow })];
    expect(blocked.filter(({ item }) => !block.includes(item))).toHaveLength(10);
    expect(allowed.filter(({ item }) => allow.includes(item))).toHaveLength(10);
    for (const { item, rating } of [...first, ...blocked, ...allowed]) {
      const { score, contributions } = await model.explain('u5', item);
      expect([score, scores.get(item)]).toEqual([rating, rating]);
      expect(contributions.reduce((sum, { contribution }) => sum + contribution, 0)).toBeCloseTo(score, 4);
    }
  });

  test('are explained by a term for each source, and one for all that the items share', async () => {
    const [first, second] = [await model.explain('u5', 'i353'), await model.explain('u5', 'i6')].map(
      ({ contributions }) => new Map(contributions.map(({ label, contribution }) => [label, contribution])),
    );
    expect([...first.keys()]).toEqual(expect.arrayContaining(['als', 'content', "the user's baseline"]));
    expect([...first.keys()].join()).not.toMatch(/history length|log rank|popularity of/);
    expect(first.get("the user's baseline")).toBe(second.get("the user's baseline"));
  });

  test('do not credit ALS with an item that has no factors, which only text can compare', async () => {
    expect(await listOf(1, { allow: ['i353'] })).toMatchObject([{ item: 'i353', source: 'content' }]);
    const byText = { ...here, by: 'text', items: { source: items, text: ['title'] } } as const;
    const [nearest] = await model.similarItems('i353', 1, byText);
    expect(nearest.label).toContain('topic5 ');
    await expect(model.similarItems('i353', 1, here)).rejects.toThrow(/no training rows.*--by text/);
  });

  test('follow a history, even of an item that nobody took', async () => {
    for (const history of [['i7', 'i19', 'i31'], ['i355']]) {
      const list = await model.recommendForHistory(history, 10, here);
      expect(list.filter(({ item }) => Number(item.slice(1)) % 12 === 7).length).toBeGreaterThan(5);
      expect(list.filter(({ item }) => history.includes(item))).toEqual([]);
    }
  });

  test('leave out what cleaning dropped and what items.where rules out', async () => {
    const { model, record } = await run({
      clean: { blockItems: ['i17', 'i353'] },
      items: { source: items, text: ['title'], numeric: ['price'], where: "shelf <> 'shelf0'" },
    });
    const [{ recommendations }] = await model.recommendForUserSubset(['u5'], 1000, {
      ...here,
      includeSeen: true,
    });
    expect(recommendations.map(({ item }) => item).sort()).toEqual(
      items
        .filter(({ item, shelf }) => shelf !== 'shelf0' && item !== 'i17' && item !== 'i353')
        .map(({ item }) => item)
        .sort(),
    );
    const [cold] = await model.recommendForUserSubset(['nobody'], 1000, { ...here, coldUsers: 'popular' });
    const folded = await model.recommendForHistory(['i3'], 1000, here);
    for (const list of [cold.recommendations, folded])
      expect(list.map(({ item }) => item).sort()).toEqual(recommendations.map(({ item }) => item).sort());
    expect(record.ranker!.profiles.items).toEqual({ unlisted: 0, ruledOut: 120 });
  });
});

describe('the same bits', () => {
  const profiles = {
    users: { source: users, text: ['bio'], numeric: ['rows'], derive: { rows: '__count' } },
    items: {
      source: items,
      text: ['title'],
      categorical: ['shelf'],
      numeric: ['price', 'rows'],
      derive: { rows: '__count' },
    },
  };

  test('come on a cluster, from rows in any order, and from one user served alone', async () => {
    const local = await run(profiles, { out: path('local') });
    const turned = {
      ...profiles,
      items: { ...profiles.items, source: items.toReversed() },
      interactions: { source: rows.toReversed() },
    };
    const master = 'local-cluster[2,1]';
    const clustered = await run(turned, { out: path('clustered'), master });
    expect(rankerOf('clustered')).toEqual(rankerOf('local'));
    const lists = await local.model.recommendForAllUsers(10, here);
    expect(await clustered.model.recommendForAllUsers(10, { master })).toEqual(lists);
    const loaded = await ALSModel.load(path('local'));
    expect(await loaded.recommendForUserSubset([lists[70].user], 10, here)).toEqual([lists[70]]);
  });

  test('changing the test rows changes no feature and no weight', async () => {
    const cutoff = 1.6e9 + 2.4e7;
    const others = shop(160, 2).rows.filter(({ timestamp }) => timestamp >= cutoff);
    const fits = [];
    for (const later of [rows.filter(({ timestamp }) => timestamp >= cutoff), others]) {
      const source = [...rows.filter(({ timestamp }) => timestamp < cutoff), ...later];
      const reports: object[] = [];
      const { record } = await run(
        {
          ...profiles,
          interactions: { source },
          split: { by: 'time', cutoff: new Date(cutoff * 1000).toISOString() },
          ranker: { labelsBy: 'time' },
        },
        { onProgress: (event) => event.type === 'found' && event.ranker && reports.push(event.ranker) },
      );
      fits.push({ scored: reports[0], refitted: reports[1], metrics: record.evaluation!.metrics });
    }
    expect(fits[1].scored).toEqual(fits[0].scored);
    expect(fits[1].refitted).not.toEqual(fits[0].refitted);
    expect(fits[1].metrics).not.toEqual(fits[0].metrics);

    // The model's checksums cover every stored feature.
    for (const [out, source] of [
      ['a', others],
      ['b', shop(160, 3).rows],
    ] as const)
      await run({ ...profiles, evaluate: { test: { source } } }, { out: path(out) });
    expect(readFileSync(path('b/model.json'), 'utf8')).toBe(readFileSync(path('a/model.json'), 'utf8'));
  });
});

describe('a saved model', () => {
  const fixture = fileURLToPath(new URL('fixtures/two-stage-1', import.meta.url));

  test('of format 1 still gives the list that it gave', async () => {
    const expected = JSON.parse(readFileSync(`${fixture}.json`, 'utf8'));
    const [{ recommendations }] = await (
      await ALSModel.load(fixture)
    ).recommendForUserSubset(['u5'], 5, here);
    expect(recommendations).toEqual(
      expected.map((entry: { rating: number }) => ({ ...entry, rating: expect.closeTo(entry.rating, 3) })),
    );
  });

  test.each([
    [{ formatVersion: 3 }, /ranker has format version 3.*Upgrade/],
    [{ weights: null }, /damaged.*ranker\.weights/],
    [{ served: 'nothing' }, /damaged/],
  ])('with %o is refused', async (change, message) => {
    cpSync(fixture, path('changed'), { recursive: true });
    const manifest = JSON.parse(readFileSync(path('changed/model.json'), 'utf8'));
    writeFileSync(
      path('changed/model.json'),
      JSON.stringify({ ...manifest, ranker: { ...manifest.ranker, ...change } }),
    );
    await expect(ALSModel.load(path('changed'))).rejects.toThrow(message);
  });
});
