import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { ALSModel, SQLTransformer, submit, type CandidateSource, type JobSettings } from '../src/index.ts';
import { useFolder } from './rows.ts';
import { runShop, shop } from './shop.ts';

const path = useFolder();
const run = runShop.bind(null, path('home'));
const { rows, items } = shop();
const here = { master: 'local[1]' };
const weightsOf = (folder: string) =>
  JSON.parse(readFileSync(path(`${folder}/model.json`), 'utf8')).ranker.weights;

test('the popular sampler draws its ratio of negatives, and row weights move the fit', async () => {
  const popular = { negatives: 'popular', negativeRatio: 2 } as const;
  const { ranker } = (await run({ ranker: popular }, { out: path('even') })).record;
  expect(ranker!.rows).toBe(3 * ranker!.positives);
  for (const [out, weights] of Object.entries({ label: { positiveWeight: 9 }, age: { weightDays: 30 } })) {
    await run({ ranker: { ...popular, ...weights } }, { out: path(out) });
    expect(weightsOf(out).coefficients).not.toEqual(weightsOf('even').coefficients);
  }
});

test('curation proposes what the curators took last', async () => {
  const { model } = await run({ ranker: { sources: ['curation'], curators: ['u1'], labelsBy: 'userTime' } });
  const picks = rows.filter(({ user }) => user === 'u1').map(({ item }) => item);
  const [{ recommendations }] = await model.recommendForUserSubset(['u5'], 8, { ...here, includeSeen: true });
  expect(recommendations.map(({ item }) => item).sort()).toEqual(picks.sort());
});

test('a source that proposes nothing scores nothing, and its cause is told once', async () => {
  const warnings: string[] = [];
  const { record } = await run(
    { ranker: { sources: ['popularity', 'curation'], curators: ['nobody'] }, split: { by: 'user' } },
    { onWarning: (message) => warnings.push(message) },
  );
  expect(record.ranker!.validation.scores.curation).toBe(0);
  expect(record.evaluation!.sources!.curation['ndcg@30']).toBe(0);
  expect(warnings.filter((message) => message.includes('curators'))).toHaveLength(1);
});

test('columns are still found beside declared numbers, and SQL sees a found list as it is written', async () => {
  const source = items.map((item) => ({ ...item, tags: `all|${item.shelf}` }));
  const { record } = await run({ items: { source, numeric: ['price'], where: "tags LIKE '%|shelf0'" } });
  expect(record.ranker).toMatchObject({
    columns: { items: { numeric: ['price'], text: ['title'], list: ['tags'] } },
    profiles: { items: { ruledOut: 240 } },
  });
});

test("the ranker's keys are tuned like those of ALS", async () => {
  const { record } = await run({ tune: { grid: { 'ranker.sources': [['popularity'], ['content']] } } });
  expect(record.ranker!.sources).toEqual(['content']);
  expect(record.tuning!.trials[0].score).toBeGreaterThan(2 * record.tuning!.trials[1].score);
});

describe("a library user's own parts", () => {
  /** Proposes the items whose number has the remainder that the user's has. */
  const sameTopic: CandidateSource<{ users: Int32Array; items: Int32Array }> = {
    name: 'sameTopic',
    fit(data) {
      const topics = (ids: typeof data.users) =>
        Int32Array.from({ length: ids.size }, (_, row) => Number(ids.id(row).slice(1)) % 12);
      return { users: topics(data.users), items: topics(data.items) };
    },
    open: (topics, { users }) => ({
      top({ k, exclude, allowed }) {
        const rows = new Int32Array(users.length * k).fill(-1);
        users.forEach((user, at) => {
          const left = exclude.columns.subarray(exclude.offsets[at], exclude.offsets[at + 1]);
          const own = [...topics.items.keys()].filter(
            (item) => topics.items[item] === topics.users[user] && allowed[item] && !left.includes(item),
          );
          rows.set(own.slice(0, k), at * k);
        });
        return { rows, scores: new Float32Array(rows.length).fill(1) };
      },
      score: ({ offsets, columns }) =>
        Float32Array.from(columns, (item, entry) =>
          Number(
            topics.items[item] === topics.users[users[offsets.findLastIndex((start) => start <= entry)]],
          ),
        ),
    }),
  };

  test('a source, a stage and a metric take part, and the saved model asks for the source', async () => {
    const { model, record } = await run(
      { ranker: { sources: ['popularity'] }, split: { by: 'user' }, evaluate: { metrics: ['hitRate@10'] } },
      {
        out: path('own'),
        sources: [sameTopic],
        stages: {
          items: [new SQLTransformer({ statement: 'SELECT *, length(title) AS letters FROM __THIS__' })],
        },
        metrics: { anyHit: (list, relevant) => Number(list.some((item) => relevant.has(item))) },
      },
    );
    const { sources, metrics } = record.evaluation!;
    expect(metrics.anyHit).toBe(metrics['hitRate@10']);
    expect(sources!.sameTopic.anyHit).toBeGreaterThan(2 * sources!.popularity.anyHit);
    expect(weightsOf('own').names).toEqual(expect.arrayContaining(['sameTopic score', 'items.letters']));
    const bare = await ALSModel.load(path('own'));
    expect(await bare.similarItems('i1', 3, here)).toHaveLength(3);
    await expect(bare.recommendForAllUsers(3, here)).rejects.toThrow(/"sameTopic", which is not built in/);
    const loaded = await ALSModel.load(path('own'), { sources: [sameTopic] });
    expect(await loaded.recommendForAllUsers(3, here)).toEqual(await model.recommendForAllUsers(3, here));
  });

  test('a source that breaks the contract is named', async () => {
    const open: typeof sameTopic.open = (...given) => ({
      ...sameTopic.open(...given),
      score: ({ columns }) => new Float32Array(columns.length).fill(NaN),
    });
    await expect(run({}, { sources: [{ ...sameTopic, open }] })).rejects.toThrow(
      /"sameTopic" must give .* finite scores/,
    );
    const rowsAlone = () => ({ top: () => new Int32Array(0), score: () => new Float32Array(0) });
    await expect(run({}, { sources: [{ ...sameTopic, open: rowsAlone as never }] })).rejects.toThrow(
      'must return { rows, scores } from top',
    );
  });

  const staged = (statement: string) => ({ stages: { items: [new SQLTransformer({ statement })] } });

  test('features stay with their items when a stage or a window function reorders the rows', async () => {
    const job = (cost: string) => ({ items: { source: items, numeric: ['cost'], derive: { cost } } });
    const statement = 'SELECT *, length(title) AS letters FROM __THIS__';
    await run(job('price'), { ...staged(statement), out: path('kept') });
    await run(job('max(price) OVER (PARTITION BY title)'), {
      ...staged(`${statement} ORDER BY title DESC`),
      out: path('sorted'),
    });
    expect(weightsOf('sorted')).toEqual(weightsOf('kept'));
  });
});

describe('bad settings', () => {
  const derived = (sql: string) => ({ items: { source: items, derive: { extra: sql } } });

  test.each<[Partial<JobSettings>, RegExp]>([
    [{ items: { source: items, text: ['titel'] } }, /titel/],
    [{ items: { source: items, numeric: ['title'] } }, /cannot be read as number/],
    [{ items: { source: items, text: ['title'], list: ['title'] } }, /in both items\.list and items\.text/],
    [{ items: { source: items, numeric: ['price'], where: 'price < 0' } }, /items\.where is true of none/],
    [{ ranker: { sources: ['curation'] } }, /needs curators/],
    [{ ranker: undefined, tune: { grid: { 'ranker.regParam': [1] } } }, /needs a ranker/],
    [{ interactions: { source: rows.filter((_, at) => at % 8 === 0) } }, /cannot learn/],
    [{ items: { source: items, list: ['shelf'], where: "shelf LIKE 's%'" } }, /list_contains/],
    [{ items: { source: items, text: [] }, ranker: { sources: ['content'] } }, /Name some in items\.text/],
    [derived('prise + 1'), /prise/],
    [derived('unnest([1, 2])'), /number of rows/],
    [derived("(SELECT count(*) FROM read_text('own.txt'))"), /subquery/],
    [derived("1 FROM read_text('own.txt')"), /not one SQL expression/],
    [derived("current_setting('temp_directory')"), /uses current_setting/],
    [derived('now()'), /__cutoff/],
    [derived('1; SET threads = 1'), /not an SQL expression/],
  ])('case %# is refused with a remedy', async (job, message) => {
    await expect(run(job)).rejects.toMatchObject({
      name: 'InputError',
      message: expect.stringMatching(message),
    });
  });

  test('SQL cannot leave its brackets to write a file', async () => {
    await expect(
      run(derived(`1) FROM __THIS__; COPY __THIS__ TO '${path('written.csv')}'; SELECT (1`)),
    ).rejects.toThrow(/items\.derive\.extra/);
    expect(existsSync(path('written.csv'))).toBe(false);
  });
});

const data = process.env.HALFSTEP_TEST_DATA;

test.skipIf(!data)(
  'beats ALS on part of the real citeulike-t training rows (needs HALFSTEP_TEST_DATA)',
  async () => {
    const { record } = await submit(
      {
        interactions: join(data!, 'citeulike-t/train.csv'),
        items: join(data!, 'citeulike-t/articles.csv.gz'),
        als: { rank: 64, alpha: 100, regParam: 3 },
        ranker: { maxUsers: 1200 },
      },
      { home: path('home'), onWarning: () => undefined },
    );
    const { scores } = record.ranker!.validation;
    expect(record.ranker!.served).toBe('ranker');
    expect(scores.ranker).toBeGreaterThan(1.15 * scores.als);
  },
);
