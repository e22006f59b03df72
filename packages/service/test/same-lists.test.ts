import { writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { ALSModel } from '../../sdk/src/index.ts';
import { recommend } from '../../serving/src/index.ts';
import { collectRows } from '../../tables/src/index.ts';
import { ROLES, smallShop, tableOf } from './catalogue.ts';
import { useNights } from './nights.ts';

const { cli, home, night, api, read } = useNights();
const { products, rows, orders } = smallShop();
const ITEMS = Array.from({ length: 90 }, (_, at) => `i${at}`);
const RUNS = Number(process.env.HALFSTEP_TEST_RUNS ?? 1);
const QUIET = { onWarning: () => undefined };

beforeAll(() => {
  writeFileSync(cli.path('orders.csv'), orders);
  writeFileSync(cli.path('products.csv'), tableOf(products));
});

const maybe = <T>(values: fc.Arbitrary<T>) => fc.option(values, { nil: undefined, freq: 2 });
const some = <T>(values: T[], minLength = 1, maxLength = values.length) =>
  fc.shuffledSubarray(values, { minLength, maxLength });
const narrowing = {
  includeSeen: maybe(fc.boolean()),
  allow: maybe(some(ITEMS, 50)),
  block: maybe(some(ITEMS, 1, 20)),
  maxPer: maybe(
    fc.dictionary(fc.constantFrom('category', 'product', 'tags', 'stocked'), fc.integer({ min: 1, max: 4 }), {
      minKeys: 1,
      maxKeys: 2,
    }),
  ),
};
const WHERE = {
  stocked: ({ stocked }) => stocked,
  "price > 30 OR list_contains(tags, 'sale')": ({ price, tags }) => price > 30 || tags.includes('sale'),
};
const rulesOfJob = fc.record({ ...narrowing, where: maybe(fc.constantFrom(...Object.keys(WHERE))) });
const request = fc.record({
  ...narrowing,
  n: fc.constantFrom(1, 3, 10, 95),
  users: some(['u0', 'u7', 'u22', 'u59'], 2, 2),
  item: fc.constantFrom(...ITEMS),
  filter: fc.record(
    {
      category: some(["o'neill", 'a=b', 'plain', 'none'], 1, 3),
      tags: some(['new', 'sale', 'eco'], 1, 2),
      stocked: fc.boolean(),
    },
    { requiredKeys: [] },
  ),
});

const valuesOf = (item: string, column: string): string[] =>
  [products.find((each) => each.item === item)?.[column] ?? []].flat().map(String).filter(Boolean);

/** Goes down a whole ranking, with each rule as the manual words it. */
function bruteForce(ranking: string[], seen: string[], rules, asked) {
  const list: string[] = [];
  for (const item of ranking) {
    const product = products.find((each) => each.item === item);
    const isOpen =
      ((asked.includeSeen ?? rules.includeSeen) || !seen.includes(item)) &&
      (!rules.where || !product || WHERE[rules.where](product)) &&
      Object.entries(asked.filter ?? {}).every(([column, wanted]) =>
        [wanted].flat().some((value) => valuesOf(item, column).includes(String(value))),
      ) &&
      [rules, asked].every(
        ({ allow, block, maxPer = {} }) =>
          (allow?.includes(item) ?? true) &&
          !block?.includes(item) &&
          Object.entries<number>(maxPer).every(([column, most]) =>
            valuesOf(item, column).every(
              (value) => list.filter((other) => valuesOf(other, column).includes(value)).length < most,
            ),
          ),
      );
    if (isOpen && list.length < asked.n) list.push(item);
  }
  return list;
}

const seenBy = (user: string) => rows.flatMap(([each, item]) => (each === user ? [String(item)] : []));
const dot = (left, right) => left.reduce((sum, value, at) => sum + value * right[at], 0);
/** Among equals the later item comes first. */
const bestFirst = (scoreOf: (item: string) => number) =>
  ITEMS.toSorted()
    .reverse()
    .sort((left, right) => scoreOf(right) - scoreOf(left));
const itemsIn = (list: { item?: string; id?: string; similar?: string }[] = []) =>
  list.map((each) => each.similar ?? each.id ?? each.item);

async function rankingsOf(model: ALSModel) {
  const vectors = new Map(
    [...model.userFactors, ...model.itemFactors].map(({ id, features }) => [id, features]),
  );
  const { base } = ALSModel.unwrap(model) as never;
  return {
    // A ranker's candidates are here the whole catalogue, so its list with no rules is its whole ranking.
    forUser: async (user: string) =>
      base.sources
        ? itemsIn(await collectRows(recommend(base, [{ user }], { n: 100, includeSeen: true })))
        : bestFirst((item) => dot(vectors.get(user), vectors.get(item))),
    near: (item: string) =>
      bestFirst(
        (other) => dot(vectors.get(item), vectors.get(other)) / Math.hypot(...vectors.get(other)!),
      ).filter((other) => other !== item),
    popular: bestFirst((item) => rows.filter(([, each]) => each === item).length),
  };
}

function spelt({ n, filter, maxPer = {}, allow, block }) {
  const pairs = (record) =>
    Object.entries(record).flatMap(([column, values]) =>
      [values].flat().map((value) => `${column}=${value}`),
    );
  const repeated = {
    filter: pairs(filter),
    maxPer: pairs(maxPer),
    allow: allow ?? [],
    block: block ? [block.join()] : [],
  };
  const files = Object.entries({ allow, block }).flatMap(([name, ids]) => {
    if (ids) writeFileSync(cli.path(`${name}.txt`), ids.join('\n'));
    return ids ? [`--${name}`, `${name}.txt`] : [];
  });
  return {
    query: new URLSearchParams([
      ['n', n],
      ...Object.entries(repeated).flatMap(([key, values]) => values.map((value) => [key, value])),
    ]),
    flags: [
      '-n',
      String(n),
      ...files,
      ...repeated.filter.flatMap((pair) => ['--filter', pair]),
      ...repeated.maxPer.flatMap((pair) => ['--max-per', pair]),
    ],
  };
}

let jobs = 0;
test.each([
  ['ALS', undefined, 4],
  ['a two-stage model', { candidates: 100, maxIter: 10 }, 1],
])(
  'the published rows, the command line, the library and HTTP all equal brute force for %s',
  { timeout: RUNS * 120_000 },
  async (_, ranker, runs) => {
    const property = fc.asyncProperty(
      rulesOfJob,
      fc.array(request, { minLength: 8, maxLength: 8 }),
      async (rules, requests) => {
        const [name, { where, ...lists }] = [`same${++jobs}`, rules];
        await night(name, {
          ...{ interactions: 'orders.csv', items: { source: 'products.csv', ...ROLES, where }, ranker },
          als: { rank: 5, maxIter: 3, alpha: 5 },
          publish: {
            ...lists,
            top: 7,
            to: `${name}.json.jsonl`,
            similar: { to: `${name}-near.jsonl`, top: 4 },
            fallback: `${name}-any.jsonl`,
          },
        });
        const model = await ALSModel.load(name, { home });
        const { forUser, near, popular } = await rankingsOf(model);
        const published = (file: string, key: string, id: string) =>
          itemsIn(
            read(file)
              .trim()
              .split('\n')
              .map((line) => JSON.parse(line))
              .filter((row) => row[key] === id),
          );
        const http = async (route: string, body?: object) =>
          (await api(`${body ? 'POST' : 'GET'} /api/models/${name}/${route}`, body)).json;
        expect(published(`${name}-any.jsonl`, 'user', 'visitor')).toEqual(
          bruteForce(popular, [], rules, { n: 7 }),
        );

        for (const [at, { users, item, ...asked }] of requests.entries()) {
          const { n, includeSeen, ...options } = asked;
          const { query, flags } = spelt(asked);
          const seenFlag =
            includeSeen === undefined ? [] : [includeSeen ? '--include-seen' : '--no-include-seen'];
          const seenQuery = includeSeen === undefined ? '' : `&includeSeen=${includeSeen}`;
          const printed =
            at < 2 ? await cli.json('recommend', name, ...flags, ...seenFlag, '--user', ...users) : undefined;
          const subset = await model.recommendForUserSubset(users, n, { ...options, includeSeen, ...QUIET });
          const { lists: batch } = await http('recommendations', { ...asked, users });
          for (const [place, user] of users.entries()) {
            const ranking = await forUser(user);
            const answers = [
              subset.find((each) => each.user === user)?.recommendations,
              (await http(`recommendations?user=${user}&${query}${seenQuery}`)).items,
              (await http('fold-in', { ...asked, user })).items,
              batch[place].items,
              ...(printed ? [printed.filter((row) => row.user === user)] : []),
            ];
            expect(answers.map(itemsIn)).toEqual(
              answers.map(() => bruteForce(ranking, seenBy(user), rules, asked)),
            );
            expect(published(`${name}.json.jsonl`, 'user', user)).toEqual(
              bruteForce(ranking, seenBy(user), rules, { n: 7 }),
            );
          }
          const visitor = [
            (await http(`recommendations?${query}`)).items,
            await model.recommendForHistory([], n, { ...options, ...QUIET }),
          ];
          expect(visitor.map(itemsIn)).toEqual(visitor.map(() => bruteForce(popular, [], rules, asked)));
          const neighbours = [
            (await http(`similar?item=${item}&${query}`)).items,
            await model.similarItems(item, n, { ...options, ...QUIET }),
            ...(at === 0 ? [await cli.json('similar', name, ...flags, '--item', item)] : []),
          ];
          expect(neighbours.map(itemsIn)).toEqual(
            neighbours.map(() => bruteForce(near(item), [], rules, asked)),
          );
          expect(published(`${name}-near.jsonl`, 'item', item)).toEqual(
            bruteForce(near(item), [], rules, { n: 4 }),
          );
        }
      },
    );
    await fc.assert(property, { seed: 16, numRuns: runs * RUNS, endOnFailure: true });
  },
);
