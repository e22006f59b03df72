import { renameSync, rmSync, writeFileSync } from 'node:fs';
import { expect, test, vi } from 'vitest';
import { ALSModel, submit } from '../../sdk/src/index.ts';
import { loadModel } from '../../serving/src/index.ts';
import { answersOf } from '../src/models/answers.ts';
import { ROLES, smallShop, tableOf, type Product } from './catalogue.ts';
import { useNights } from './nights.ts';
import { send, until } from './rig.ts';

const { cli, home, night, write, api, model, read, stored } = useNights();
const { products, orders } = smallShop();
const NEW: Product = { ...products[4], item: 'fresh', category: 'debut', stocked: true };

function replace(file: string, text: string) {
  writeFileSync(cli.path(`${file}.part`), text);
  renameSync(cli.path(`${file}.part`), cli.path(file));
}
function jobOf(name: string, more = {}) {
  writeFileSync(cli.path('orders.csv'), orders);
  replace(`${name}-items.csv`, tableOf(products));
  replace(`${name}-block.txt`, '');
  return {
    interactions: 'orders.csv',
    items: { source: `${name}-items.csv`, ...ROLES, where: 'stocked', refresh: '1s' },
    als: { rank: 4, maxIter: 3, alpha: 5 },
    clean: { blockItems: ['i8'] },
    publish: { to: `${name}.csv`, block: `${name}-block.txt` },
    ...more,
  };
}
async function listed(name: string, route = 'recommendations?user=u0&n=200') {
  const { status, json } = await api(`GET /api/models/${name}/${route}`);
  expect(status, json.error?.message).toBe(200);
  return json.items.map(({ item }) => item);
}

test.each([
  ['als', undefined],
  ['ranked', { candidates: 100, maxIter: 10, word2vec: { vectorSize: 3, minCount: 1 } }],
])(
  'with no retrain, what sold out goes, what is restocked returns and a new item comes: %s',
  async (name, ranker) => {
    const { id } = await night(name, jobOf(name, { ranker }));
    const [soldOut, recalled] = await listed(name);
    const restocked = products.find(
      ({ stocked, item }) => !stocked && !orders.includes(`u0,${item},`) && item !== 'i8',
    )!.item;
    expect(await listed(name)).not.toContain(restocked);

    replace(`${name}-block.txt`, recalled);
    const changed = products.map((each) => ({
      ...each,
      stocked: each.item === restocked || (each.stocked && each.item !== soldOut),
    }));
    replace(`${name}-items.csv`, tableOf([...changed, NEW]));
    await until(
      async () => (await listed(name)).includes('fresh') && !(await listed(name)).includes(recalled),
    );
    const list = await listed(name);
    expect([restocked, soldOut, 'i8'].map((item) => list.includes(item))).toEqual([true, false, false]);
    // It is like the items that this user takes.
    expect(list.indexOf('fresh')).toBeLessThan(ranker ? list.length : 15);
    expect(await listed(name, 'recommendations?filter=category=debut')).toEqual(['fresh']);
    for (const by of ['factors', 'text']) {
      const near = await listed(name, `similar?item=fresh&by=${by}&n=3`);
      expect(near.map((item) => item.slice(1) % 4)).toEqual([0, 0, 0]);
      expect(await listed(name, `similar?item=${near[0]}&by=${by}&n=20`)).toContain('fresh');
    }
    const cart = await api(`POST /api/models/${name}/fold-in`, { history: [{ item: 'fresh' }], n: 3 });
    expect(cart.json).toMatchObject({ version: id, items: { length: 3 }, warnings: [] });
    const { score, contributions } = (await api(`GET /api/models/${name}/explanation?user=u0&item=fresh`))
      .json;
    expect(contributions.reduce((sum, term) => sum + term.contribution, 0)).toBeCloseTo(score, 4);

    // The library, and so the command line, take the live version as the service last read it.
    const loaded = await ALSModel.load(name, { home });
    await loaded.save(cli.path(`${name}-copy`));
    for (const each of [loaded, await ALSModel.load(cli.path(`${name}-copy`))]) {
      const [{ recommendations }] = await each.recommendForUserSubset(['u0'], 200);
      expect(recommendations.map(({ item }) => item)).toEqual(list);
    }
    await night(name, { ...jobOf(name), items: undefined });
  },
);

test('a refresh that fails keeps the last good one, even in another service, and shows in the metrics', async () => {
  const job = jobOf('frail');
  // A job that is an object has no file to read again.
  await submit(
    {
      ...job,
      name: 'frail',
      interactions: cli.path('orders.csv'),
      items: { ...job.items, source: cli.path(job.items.source) },
      publish: undefined,
    },
    { home, master: 'local', onWarning: () => undefined },
  );
  replace('frail-items.csv', tableOf([...products, NEW]));
  const good = await listed('frail');
  expect(good).toContain('fresh');
  const metrics = async () => (await api('GET /metrics')).text;
  expect(await metrics()).toContain('halfstep_items_refresh_succeeded{name="frail"} 1');

  for (const [table, problem] of [
    [tableOf(products).replace(',tags,', ',labels,'), 'no column "tags"'],
    [tableOf([NEW]), "none of the model's items"],
    [tableOf(products.slice(0, 30)), "only 29 of the model's items"],
  ]) {
    replace('frail-items.csv', table);
    await until(async () => (await model('frail')).serving.refresh.problem?.includes(problem));
    expect(await listed('frail')).toEqual(good);
  }
  expect(await metrics()).toMatch(
    /refresh_succeeded\{name="frail"\} 0[^]*refresh_failures_total\{name="frail"\} [1-9]/,
  );
  const other = await cli.serve(['ui']);
  expect(
    (await send(other.url, 'GET /api/models/frail/recommendations?user=u0&n=200')).json.items,
  ).toHaveLength(good.length);
  other.child.kill();

  replace('frail-items.csv', tableOf(products));
  await until(async () => !(await listed('frail')).includes('fresh'));
  expect(await metrics()).toContain('halfstep_items_refresh_succeeded{name="frail"} 1');
  await night('frail');
});

test('the API keeps to the lists of a job that a promotion was given, until the version is made live without it', async () => {
  const { id } = await night('given', jobOf('given', { items: undefined }));
  const [first] = await listed('given');
  const recall = write('recall', { publish: { to: 'given.csv', block: [first] } });
  await cli.succeed('models', 'promote', 'given', id, '--job', recall);
  await until(async () => (await listed('given'))[0] !== first);
  expect(read('given.csv')).not.toContain(`,${first},`);
  await api('POST /api/models/given/promote', { version: id });
  expect([(await listed('given'))[0], read('given.csv').includes(`,${first},`)]).toEqual([first, true]);
});

test('an item whose row is gone is not offered, and a refresh tells of a list that blocks nothing', async () => {
  await night('feed', jobOf('feed'));
  const [gone, ...rest] = await listed('feed');
  expect(rest).not.toContain('i89');
  replace('feed-items.csv', tableOf(products.filter(({ item }) => item !== gone)));
  replace('feed-block.txt', 'no such item');
  await until(async () =>
    (await model('feed')).serving.refresh.warnings?.join().includes('It blocks nothing'),
  );
  await until(async () => !(await listed('feed')).includes(gone));
  expect(await listed('feed')).toEqual(rest);
  expect((await api(`GET /api/models/feed/explanation?user=u0&item=${gone}`)).json.label).toContain('thing');
  await night('feed');
});

test('a refresh needs the variables of the lists, and not those of the destinations', async () => {
  vi.stubEnv('TO', 'vars.csv').stubEnv('RECALLED', 'i4');
  await night('vars', jobOf('vars', { publish: { to: '${TO}', block: ['${RECALLED}'] } }));
  expect(await listed('vars', 'recommendations?n=200')).not.toContain('i4');
  expect((await model('vars')).serving.refresh.problem).toContain('RECALLED');
  await night('vars', jobOf('vars', { publish: { to: '${TO}', block: ['i4'] } }));
  vi.unstubAllEnvs();
  await until(async () => (await model('vars')).serving.refresh.succeededAt);
  await night('vars');
});

test('other lists keep the last refresh, and a republishing names what has sold out since', async () => {
  const { id } = await night('stock', jobOf('stock'));
  const [soldOut] = await listed('stock');
  replace('stock-items.csv', tableOf(products.filter(({ item }) => item !== soldOut)));
  await until(async () => !(await listed('stock')).includes(soldOut));
  rmSync(cli.path('stock-items.csv'));
  const other = write('other', { publish: { to: 'stock.csv', top: 3 } });
  await cli.succeed('models', 'promote', 'stock', id, '--job', other);
  expect(read('stock.csv')).not.toContain(`,${soldOut},`);
  expect((await cli.succeed('recommend', 'stock', '--user', 'u0')).stdout).not.toMatch(
    new RegExp(`${soldOut}\\b`),
  );
  const { stderr } = await cli.succeed('models', 'promote', 'stock', id);
  expect(stderr).toContain(`now rules out 1 item that the rows of version ${id} may hold: "${soldOut}"`);
  await night('stock');
});

test('a history that tells nothing gets the popular items, and batches take turns', async () => {
  const job = jobOf('blank', { clean: { halfLife: '1d' } });
  replace('blank-items.csv', tableOf([...products, { ...NEW, title: 'zzqx', product: 'z', tags: [] }]));
  await night('blank', job);
  const popular = await listed('blank', 'recommendations?n=1');
  for (const history of [['fresh'], [{ item: 'i3', time: '2001-01-01' }]]) {
    const { json } = await api('POST /api/models/blank/fold-in', { user: null, history, n: 1 });
    expect([json.items[0].item, json.warnings]).toEqual([
      popular[0],
      [expect.stringContaining('tells nothing')],
    ]);
  }
  const answers = answersOf(await loadModel(stored('blank', (await model('blank')).live, 'model')), '');
  const ask = (count: number) =>
    answers.recommendMany({ users: Array(count).fill({ user: 'u0', history: [] }), n: 3 } as never);
  const ended: number[] = [];
  const batches = Array.from({ length: 101 }, (_, at) => ask(at === 0 ? 200 : 1).then(() => ended.push(at)));
  await expect(batches.pop()).rejects.toMatchObject({ code: 'TOO_BUSY' });
  await Promise.all(batches);
  expect(ended).toEqual([...batches.keys()]);
  await night('blank');
});

test('a job that only names its items runs whatever is wrong with their other columns', async () => {
  const { items, ...job } = jobOf('named');
  const { warnings } = await night('named', { ...job, items: { source: items.source, text: ['gone'] } });
  expect(warnings.join()).toMatch(/keeps only the items' names.*"gone"/);
});

test('maxDrop does not compare scores under rules with those of a version that had none', async () => {
  const job = jobOf('ruled', {
    items: undefined,
    evaluate: { metrics: ['recall@20'] },
    gates: { maxDrop: 0 },
  });
  await night('ruled', { ...job, publish: undefined });
  const { gates } = await night('ruled', { ...job, publish: { allow: ['i1'] } });
  expect(gates).toContainEqual(
    expect.objectContaining({ gate: 'maxDrop', message: expect.stringContaining('rules') }),
  );
});

test('a wide items table gives its filters, and a slip in one gets a hint', async () => {
  const job = jobOf('wide', { items: 'wide-items.csv' });
  const more = (at: number) => Array.from({ length: 20 }, (_, column) => (at ? at % 5 : `c${column}`));
  const lines = tableOf(products).trim().split('\n');
  replace('wide-items.csv', lines.map((line, at) => [line, ...more(at)].join()).join('\n'));
  await night('wide', job);
  expect((await listed('wide', 'recommendations?n=200&filter=stocked=false')).sort()).toEqual(
    products.flatMap(({ item, stocked }) => (stocked || item === 'i8' ? [] : item)).sort(),
  );
  const warned = async (value: string) =>
    (await api(`GET /api/models/wide/recommendations?user=u0&filter=category=${value}`)).json.warnings.join();
  expect(await warned('Plain')).toMatch(/Did you mean "plain".*is ruled out. Allow more.$/);
  expect(await warned('plain,a')).toContain('once for each');
});
