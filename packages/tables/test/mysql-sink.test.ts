import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { checkDestination, publish, readMark } from '../src/write/publish.ts';
import { MariaDbServer } from './mariadb-server.ts';
import { edition, editionBatches, tableOf } from './result-tables.ts';
import { journalOf, testSinkContract } from './sink-contract.ts';

let server: MariaDbServer;
beforeAll(async () => void (server = await MariaDbServer.start(['--max-allowed-packet=1M'])));
afterAll(() => server.stop());

const destination = (name: string) => server.url(`table=${name}`);
const read = (name: string) => server.query('SELECT * FROM ??', [name]);
const leftovers = () => server.query("SHOW TABLES LIKE '\\_halfstep%'");
const itemOf = async (name: string) => (await read(name))[0].item;

testSinkContract({
  destination,
  alias: (name) => destination(`shop.${name}`),
  read,
  replace: (name) =>
    server.query('CREATE TABLE copy SELECT * FROM ??; DROP TABLE ??; RENAME TABLE copy TO ??', [
      name,
      name,
      name,
    ]),
  remove: (name) => server.query('DROP TABLE ??', [name]),
  leftovers,
});

test('rows are found by their exact id, join to ordinary tables, and keep every digit', async () => {
  expect(await publish(edition('x', 30_000), [destination('top')])).toEqual([
    { destination: `mysql://app:***@127.0.0.1:${server.port}/shop?table=top`, rows: 90_000 },
  ]);
  await server.query("CREATE TABLE users (login VARCHAR(39)) SELECT 'u7' AS login");
  expect(await server.query('SELECT score FROM top JOIN users ON user = login ORDER BY `rank`')).toEqual(
    [1, 0.5, 0.33333334].map((score) => ({ score })),
  );
  expect(await server.query("SELECT * FROM top WHERE user IN ('U7', 'u7 ')")).toEqual([]);
});

test("the server's sql_mode does not change any text", async () => {
  await server.query("SET GLOBAL sql_mode = 'NO_BACKSLASH_ESCAPES,ANSI_QUOTES,EMPTY_STRING_IS_NULL'");
  await publish(edition("a\\'b\\"), [destination('modes')]).finally(() =>
    server.query('SET GLOBAL sql_mode = DEFAULT'),
  );
  expect(await itemOf('modes')).toBe("a\\'b\\");
});

test('rows with no key may repeat, and NaN is null; our own table may change its columns', async () => {
  await publish(edition('x'), [destination('changing')]);
  const columns = [{ name: 'prediction', type: 'float' as const }];
  const { batches } = tableOf([{ length: 3, values: [Float32Array.of(1, 1, NaN)] }]);
  await publish({ columns, key: [], batches }, [destination('changing')]);
  expect(await read('changing')).toEqual([1, 1, null].map((prediction) => ({ prediction })));
});

test("someone else's table or view is not replaced, unless it has the result's columns", async () => {
  await server.query(`CREATE TABLE orders SELECT 1 AS id; CREATE VIEW seen AS SELECT 1 AS score;
    CREATE TABLE reviews SELECT 1 AS user, 1 AS item, 5 AS score;
    CREATE TABLE ready (User INT, \`rank\` INT, item INT, score FLOAT)`);
  for (const name of ['orders', 'seen', 'reviews']) {
    await expect(publish(edition('x'), [destination(name)])).rejects.toMatchObject({ code: 'NOT_OURS' });
    expect(await read(name)).toHaveLength(1);
  }
  await expect(checkDestination(destination('orders'))).rejects.toThrow(/its columns \("id"\)/);
  await publish(edition('x'), [destination('ready')]);
  expect(await itemOf('ready')).toBe('x');
});

test('an open transaction delays the swap, but does not starve readers', async () => {
  await publish(edition('old'), [destination('busy')]);
  const holder = await server.connect();
  await holder.query('BEGIN; SELECT * FROM busy');
  const impatient = publish(edition('new'), [`${destination('busy')}&swapTimeout=1`]);
  await expect(impatient).rejects.toMatchObject({ code: 'TABLE_BUSY' });
  expect(await leftovers()).toEqual([]);

  const patient = publish(edition('new'), [destination('busy')]);
  const waiting =
    "SELECT 1 FROM information_schema.processlist WHERE info LIKE 'RENAME%busy%' AND state LIKE '%lock'";
  await expect.poll(() => server.query(waiting), { timeout: 30_000 }).toHaveLength(1);
  expect(await itemOf('busy')).toBe('old');
  await holder.end();
  await patient;
  expect(await itemOf('busy')).toBe('new');
});

test("the first release's table has no mark, and is ours whatever its columns", async () => {
  await server.query("CREATE TABLE earlier (id INT) COMMENT 'Published by halfstep'");
  expect(await readMark(destination('earlier'))).toBeUndefined();
  await publish(edition('new'), [destination('earlier')]);
  expect(await itemOf('earlier')).toBe('new');
});

const pointAt = (table: string, from: string) =>
  server.query(`CREATE TABLE ${from} (user VARCHAR(760) COLLATE utf8mb4_nopad_bin, \`rank\` INT,
    CONSTRAINT shown FOREIGN KEY (user, \`rank\`) REFERENCES shop.${table} (user, \`rank\`))`);

test('a table that a foreign key points at is refused, with a remedy that works', async () => {
  const to = destination('parent');
  await publish(edition('old'), [to]);
  await server.query('CREATE DATABASE crm; GRANT SELECT ON crm.* TO app');
  const journal = journalOf({ intend: () => pointAt('parent', 'crm.clicks') });
  const error = await publish(edition('new'), [to], { journal }).catch((thrown) => thrown);
  expect(error).toMatchObject({
    code: 'TABLE_REFERENCED',
    message: expect.stringContaining('the foreign key `shown` of `crm`.`clicks` points at it'),
  });
  await expect(checkDestination(to)).rejects.toThrow(error.message);
  expect([await itemOf('parent'), await leftovers()]).toEqual(['old', []]);

  await checkDestination(destination('Parent'));
  await server.query(/ALTER TABLE .*;/.exec(error.message)![0]);
  await publish(edition('new'), [to]);
  expect(await itemOf('parent')).toBe('new');
});

test('an old table that cannot be dropped is named in a warning, by each run until it is gone', async () => {
  const [to, onWarning] = [[destination('held')], vi.fn()];
  await publish(edition('old'), to);
  await server.query('CREATE DATABASE unseen');
  await pointAt('held', 'unseen.clicks');
  await publish(edition('new'), to, { onWarning });
  await publish(edition('newer'), to, { onWarning });
  const [table] = Object.values((await leftovers())[0]);
  const warning = expect.stringMatching(new RegExp(`${table} is left behind.*A foreign key`));
  expect([await itemOf('held'), onWarning.mock.calls]).toEqual(['newer', [[warning], [warning]]]);
  await server.query('DROP DATABASE unseen');
  await publish(edition('newest'), to);
  expect(await leftovers()).toEqual([]);
});

test('a repeated or overlong key is an error, and nothing is cut short', async () => {
  const twice = tableOf([...editionBatches('x', 1), ...editionBatches('x', 1)]);
  const long = tableOf([
    { length: 1, values: [['u'.repeat(761)], Int32Array.of(1), ['x'], Float32Array.of(1)] },
  ]);
  for (const table of [twice, long]) {
    await expect(publish(table, [destination('keys')])).rejects.toMatchObject({ code: 'BAD_KEY' });
  }
});

test('a check finds a missing right and an impossible name', async () => {
  await server.query('CREATE USER weak; GRANT SELECT, CREATE, INSERT, DROP ON shop.* TO weak');
  const weak = destination('top').replace(/app:.*@/, 'weak@');
  await expect(checkDestination(weak)).rejects.toThrow(/ALTER command denied/);
  for (const name of ['t'.repeat(65), '😀', 'top ']) {
    await expect(checkDestination(destination(name))).rejects.toMatchObject({ code: 'MYSQL_BAD_NAME' });
  }
  await expect(checkDestination(server.url())).rejects.toMatchObject({ code: 'BAD_DESTINATION' });
  expect(await leftovers()).toEqual([]);
});

test('a server that insists on primary keys passes the check', async () => {
  await server.query('SET GLOBAL innodb_force_primary_key = 1');
  const checking = checkDestination(destination('top'));
  await expect(
    checking.finally(() => server.query('SET GLOBAL innodb_force_primary_key = 0')),
  ).resolves.toBeUndefined();
});

test('a server killed halfway keeps the old set', async () => {
  await publish(edition('old'), [destination('crash')]);
  async function* batches() {
    yield* editionBatches('new', 20_000);
    await server.kill();
    await server.resume();
  }
  const publishing = publish(tableOf(batches()), [destination('crash')]);
  await expect(publishing).rejects.toMatchObject({ code: 'MYSQL_CONNECTION_LOST' });
  expect(await itemOf('crash')).toBe('old');
});
