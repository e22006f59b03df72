import { rmSync, writeFileSync } from 'node:fs';
import { expect, test, vi } from 'vitest';
import { useNights } from './nights.ts';

const { cli, write, night, api, read, stored } = useNights();
const rollBack = (name: string, body = {}) => api(`POST /api/models/${name}/rollback`, body);

test('a rollback that names its target can be repeated, and conflicts once another has gone elsewhere', async () => {
  const [first, second, third] = [await night('aim'), await night('aim'), await night('aim')];
  const skipping = await rollBack('aim', { to: first.id });
  expect([skipping.status, skipping.json.error.code]).toEqual([409, 'VERSION_CONFLICT']);
  expect(skipping.json.error.message).toContain(
    `version ${third.id} is live, and a rollback would make ${second.id} live`,
  );

  expect((await rollBack('aim', { to: second.id })).json).toMatchObject({ live: second.id, published: [{}] });
  expect(await cli.json('models', 'rollback', 'aim', '--to', second.id)).toMatchObject({
    ...{ live: second.id, previous: first.id, published: [] },
    warnings: [expect.stringContaining('live already')],
  });
});

test("a rollback publishes the version's own lists at today's destinations, and warns of a lifted block", async () => {
  writeFileSync(cli.path('blocked.txt'), 'i1\ni2\n');
  const own = { top: 4, block: 'blocked.txt', includeSeen: true };
  const first = await night('lists', { publish: { to: 'old.csv', ...own } });
  writeFileSync(cli.path('blocked.txt'), 'i2\ni3\nno-such-item\n');
  await night('lists', { publish: { to: 'now.csv', top: 1, block: 'blocked.txt' } });
  const { warnings } = (await rollBack('lists')).json;
  expect(read('now.csv')).toBe(read('old.csv'));
  expect(warnings[0]).toMatch(/blocked 1 item that the lists of version \S+ may hold: "i3"\./);

  await cli.succeed('models', 'promote', 'lists', first.id, '--job', 'lists.json');
  expect(read('now.csv').trim().split('\n')).toHaveLength(1 + 40);
});

test('a second rollback still goes to the latest destinations, and a version with no kept lists follows its own job', async () => {
  const first = await night('moved', { publish: { to: 'before.csv', top: 3 } });
  await night('moved', { publish: { to: 'between.csv', top: 2 } });
  await night('moved', { publish: { to: 'after.csv', top: 1 } });
  rmSync(stored('moved', first.id, 'lists.json'), { force: true });
  await rollBack('moved');
  await rollBack('moved');
  expect(read('after.csv')).toBe(read('before.csv'));
});

test('a promotion never publishes over an input, even one whose variables are unset', async () => {
  vi.stubEnv('ONLY_AT_NIGHT', ',');
  const { id } = await night('spare', {
    interactions: { source: 'rows.csv', delimiter: '${ONLY_AT_NIGHT}' },
  });
  vi.unstubAllEnvs();
  const rows = read('rows.csv');
  writeFileSync(cli.path('onto.yaml'), 'publish: { to: rows.csv }');
  const { code, stderr } = await cli.run('models', 'promote', 'spare', id, '--job', 'onto.yaml');
  const after = read('rows.csv');
  writeFileSync(cli.path('rows.csv'), rows);
  expect([code, after]).toEqual([2, rows]);
  expect(stderr).toContain('interactions');
});

test('a version whose scores are all 0 cannot be promoted', async () => {
  const { id } = await night('flat');
  const rows = read('flat.csv');
  const collapsed = write('collapsed', {
    name: undefined,
    publish: undefined,
    als: { rank: 4, regParam: 1e30 },
  });
  await cli.succeed('submit', collapsed, '--out', stored('flat', id, 'model'), '--overwrite');
  const { json } = await api('POST /api/models/flat/promote', { version: id });
  expect([json.error?.code, read('flat.csv')]).toEqual(['DEFECTIVE_MODEL', rows]);
});
