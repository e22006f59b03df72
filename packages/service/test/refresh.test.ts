import { renameSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { ALSModel, submit } from '../../sdk/src/index.ts';
import { ROLES, smallShop, tableOf, type Product } from './catalogue.ts';
import { useNights } from './nights.ts';
import { send, until } from './rig.ts';

const { cli, home, night, write, api, model, read } = useNights();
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
