import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { startServer, type Server } from '../../cluster/test/deployments/server.ts';
import { ALSModel, sql } from '../../sdk/src/index.ts';
import { MariaDbServer } from '../../tables/test/mariadb-server.ts';
import { ROLES, smallShop, tableOf } from './catalogue.ts';
import { FileTrap } from './faults/file-trap.ts';
import { REJECTED, useNights } from './nights.ts';

const { cli, home, night, write, api, model, read } = useNights();
const { products, rows, orders } = smallShop();
const SHOP = {
  interactions: { source: 'orders.csv', basketCol: 'order' },
  items: { source: 'products.csv', ...ROLES, where: 'stocked' },
};
let mysql: MariaDbServer;
let redis: Server;

beforeAll(async () => {
  writeFileSync(cli.path('orders.csv'), orders);
  writeFileSync(cli.path('products.csv'), tableOf(products));
  [mysql, redis] = await Promise.all([MariaDbServer.start(), startServer({})]);
});
afterAll(() => Promise.all([mysql.stop(), redis.stop()]));

const linesOf = (file: string) =>
  read(file)
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
const isOffered = (id: string) => products.find(({ item }) => item === id)?.stocked ?? true;
const resultsOf = (name: string, top = 3) => ({
  to: `${name}.csv`,
  similar: [
    { to: `${name}-together.jsonl`, top },
    { to: `${name}-alike.jsonl`, by: 'text', top },
  ],
  factors: { users: `${name}-users.jsonl` },
  fallback: { to: `${name}-any.jsonl`, top },
});
const everything = (name: string) =>
  ['.csv', '-together.jsonl', '-alike.jsonl', '-users.jsonl', '-any.jsonl'].map((end) => read(name + end));

test('vectors are real lists of floats wherever they go, and a block list may be a query', async () => {
  await mysql.query("CREATE TABLE recalls AS SELECT 'i1' AS sku, 1 AS active UNION SELECT 'i2', 0");
  const items = ['v.parquet', 'v.csv', 'v.jsonl', mysql.url('table=vectors'), `${redis.url}?key=vectors`];
  const block = mysql.url(`query=${encodeURIComponent('SELECT sku FROM recalls WHERE active')}`);
  await night('vectors', {
    ...SHOP,
    publish: { block, factors: { items }, fallback: `${redis.url}?key=any` },
  });
  const { itemFactors } = await ALSModel.load('vectors', { home });
  const expected = itemFactors
    .filter(({ id }) => isOffered(id) && id !== 'i1')
    .map(({ id, features }) => [id, features]);

  const vectorsIn = (found) =>
    Object.fromEntries(
      found.map(({ id, features }) => [
        id,
        Float32Array.from(typeof features === 'string' ? JSON.parse(features) : features),
      ]),
    );
  const parquet = await sql(`SELECT id, features, typeof(features) AS type FROM '${cli.path('v.parquet')}'`);
  expect(parquet[0].type).toBe('FLOAT[]');
  const inRedis = expected.map(([id]) => ({ id, ...JSON.parse(redis.ask('HGET', 'vectors', id))[0] }));
  for (const found of [
    parquet,
    await sql(`FROM '${cli.path('v.csv')}'`),
    linesOf('v.jsonl'),
    await mysql.query('SELECT * FROM vectors'),
    inRedis,
  ])
    expect(vectorsIn(found)).toEqual(Object.fromEntries(expected));
  expect(JSON.parse(redis.ask('HGET', 'any', 'visitor'))).toMatchObject(
    (await api('GET /api/models/vectors/recommendations')).json.items.map(({ rank, item }) => ({
      rank,
      item,
    })),
  );
});

test("co-occurrence counts each user's baskets apart, in the release and over HTTP", async () => {
  await night('baskets', { ...SHOP, publish: resultsOf('baskets', 90) });
  const basketsOf = (id: string) =>
    rows.flatMap(([user, item, , order]) => (item === id ? [`${user} ${order}`] : []));
  const own = basketsOf('i4');
  const expected = Array.from({ length: 90 }, (_, at) => `i${at}`)
    .map(
      (id) =>
        [
          id,
          basketsOf(id).filter((basket) => own.includes(basket)).length /
            Math.sqrt(own.length * basketsOf(id).length),
        ] as const,
    )
    .filter(([id, cosine]) => id !== 'i4' && cosine > 0 && isOffered(id))
    .map(([id, cosine]) => [id, expect.closeTo(cosine, 5)]);
  const published = linesOf('baskets-together.jsonl').filter(({ item }) => item === 'i4');
  const { items } = (await api('GET /api/models/baskets/similar?item=i4&by=cooccurrence&n=90')).json;
  for (const found of [published, items])
    expect(Object.fromEntries(found.map(({ similar, item, score }) => [similar ?? item, score]))).toEqual(
      Object.fromEntries(expected),
    );
});

test('all results pass one gate, change in one swap, and go back as the version had them', async () => {
  await night('whole', { ...SHOP, publish: resultsOf('whole') });
  const first = everything('whole');
  const changed = { ...SHOP, publish: { ...resultsOf('whole', 5), block: ['i0'] } };
  await expect(night('whole', { ...changed, ...REJECTED })).rejects.toMatchObject({ code: 'GATE_FAILED' });
  const empty = { ...changed.publish, similar: { to: 'whole-together.jsonl', minScore: 1, by: 'factors' } };
  await expect(night('whole', { ...SHOP, publish: empty })).rejects.toThrow('has no rows');
  expect(everything('whole')).toEqual(first);

  await night('whole', changed);
  expect(everything('whole').filter((text, at) => text === first[at])).toEqual([]);
  expect((await api('POST /api/models/whole/rollback')).json.published).toHaveLength(5);
  expect(everything('whole')).toEqual(first);
});

test('a release that is killed between its results is finished by the next run, each in its own place', async () => {
  const trap = new FileTrap(cli.path('faults'));
  const job = { ...SHOP, publish: resultsOf('cut') };
  await night('cut', job);
  trap.reset();
  const held = trap.hold({ call: 'renameSync', pattern: '/cut-alike.jsonl$' });
  const { child, ended } = cli.keep(['submit', write('cut', job), '--master', 'local'], trap.env);
  await held;
  child.kill('SIGKILL');
  await ended;
  const { release } = await model('cut');
  expect(release.destinations.map(({ holds }) => holds)).toEqual(['new', 'new', 'old', 'old', 'old']);

  await expect(night('cut', { ...REJECTED, ...SHOP })).rejects.toMatchObject({ code: 'GATE_FAILED' });
  const repaired = everything('cut');
  await api('POST /api/models/cut/promote', { version: release.version });
  expect([(await model('cut')).live, everything('cut')]).toEqual([release.version, repaired]);
  expect(linesOf('cut-users.jsonl')).toHaveLength(60);
});

test("a version whose model holds no rules, as one of an earlier release, still answers under its job's", async () => {
  const { version } = await night('older', { publish: { to: 'older.csv', allow: ['i21', 'i22'] } });
  const manifest = `${version!.folder}/model.json`;
  writeFileSync(
    manifest,
    JSON.stringify({ ...JSON.parse(readFileSync(manifest, 'utf8')), offering: undefined }),
  );
  for (const file of ['lists.json', 'allow.json']) rmSync(`${version!.folder}/../${file}`);
  const { items } = (await api('GET /api/models/older/recommendations?user=u0')).json;
  expect(items.map(({ item }) => item).sort()).toEqual(['i21', 'i22']);
});

test.each([
  [{ publish: { top: 3 } }, 'publish.to is missing'],
  [{ publish: { to: 'a.csv', fallback: './a.csv' } }, 'sends two results to'],
  [{ publish: { factors: 'orders.csv' } }, 'Will not write to'],
  [{ publish: { to: 'a.csv', maxPer: { prodcut: 1 } } }, 'Did you mean "product"'],
  [{ items: undefined, publish: { similar: { to: 'a.csv', by: 'text' } } }, 'Add items to the job'],
  [{ items: { source: 'products.csv', refresh: '5' } }, 'such as 5m'],
  [
    { interactions: 'rows.csv', items: { source: 'products.csv', where: 'price IS NULL' } },
    'true of none of the items',
  ],
  [{ interactions: { source: 'orders.csv', basketCol: 'cart' } }, 'no column "cart"'],
])('%j is refused', async (more, message) => {
  await expect(night('wrong', { ...SHOP, ...more })).rejects.toThrow(message);
});

test.each([
  ['recommendations?filter=price=3', 400, 'It can take "category", "product", "tags", "stocked"'],
  ['recommendations?filter=category', 400, 'must be COLUMN=VALUE'],
  ['recommendations?filter=stocked=maybe', 400, 'true and false'],
  ['recommendations?filter=__proto__=x', 400, '__proto__'],
  ['recommendations?maxPer=product=0', 400, 'at least 1'],
  [`recommendations?filter=${encodeURIComponent("category=x' OR '1'='1")}`, 200, 'No item has'],
])('%s gives %i', async (route, status, message) => {
  const { json, ...answer } = await api(`GET /api/models/baskets/${route}`);
  expect([answer.status, json.items ?? [], json.error?.message ?? json.warnings[0]]).toEqual([
    status,
    [],
    expect.stringContaining(message),
  ]);
});

test('a batch has a list for each entry in its order, whoever that is', async () => {
  const ask = async (route: string, body: object) =>
    (await api(`POST /api/models/baskets/${route}`, body)).json;
  const history = [{ item: 'i3' }];
  const queries = [
    { user: 'u1' },
    { user: 'u1', history },
    { history },
    {},
    ...rows.slice(0, 200).map(([user]) => ({ user })),
  ];
  const { lists, warnings } = await ask('recommendations', { users: ['nobody', ...queries], n: 2 });
  expect([lists[0], warnings]).toEqual([
    { user: 'nobody', items: [] },
    [expect.stringContaining('"nobody"')],
  ]);
  for (const at of [0, 1, 2, 3, 203])
    expect(lists[at + 1].items).toMatchObject((await ask('fold-in', { ...queries[at], n: 2 })).items);
  expect((await ask('recommendations', { users: queries, n: 1000 })).error.message).toContain(
    'Ask for fewer',
  );
});
