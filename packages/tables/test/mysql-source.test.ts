import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { loadInteractions } from '../../interactions/src/index.ts';
import { openTable } from '../src/read/open-table.ts';
import { Workspace } from '../src/workspace.ts';
import { freePort, MariaDbServer } from './mariadb-server.ts';
import { AWKWARD } from './result-tables.ts';

let server: MariaDbServer;
let workspace: Workspace;

beforeAll(async () => {
  // Settings that would damage a careless client's reading.
  server = await MariaDbServer.start(['--default-time-zone=+08:00', '--sql-mode=ANSI_QUOTES']);
  workspace = await Workspace.open();
  await server.query(`CREATE TABLE stars (id INT PRIMARY KEY, n INT, day DATE, at DATETIME(6), ts TIMESTAMP NULL);
    INSERT INTO stars SELECT seq, NULLIF(seq % 50, 7), '2020-01-01' + INTERVAL seq % 90 DAY,
      IF(seq % 100, '2020-01-01' + INTERVAL seq * 1234567 MICROSECOND, '0000-00-00'),
      IF(seq % 70, '2020-01-01' + INTERVAL seq HOUR, '0000-00-00') FROM seq_1_to_1000;
    CREATE TABLE big (id INT PRIMARY KEY, pad TEXT) SELECT seq id, REPEAT('x', 100) pad FROM seq_1_to_20000;
    SET GLOBAL sql_select_limit = 500`);
});
afterAll(() => Promise.all([server.stop(), workspace.close()]));

async function read(url: string, options = {}, select = 'COLUMNS(*)::VARCHAR', into = workspace) {
  const table = await openTable(into, url, options);
  return into.rows<Record<string, unknown>>(`SELECT ${select} FROM ${table.relation}`);
}
const TALLY = 'count(*)::INT AS rows, count(DISTINCT id)::INT AS ids';

/** The result of `work`, and the statements that the server got meanwhile. */
async function logged<T>(work: () => Promise<T>) {
  await server.query("TRUNCATE mysql.general_log; SET GLOBAL log_output = 'TABLE', general_log = 1");
  const result = await work().finally(() => server.query('SET GLOBAL general_log = 0'));
  const log = await server.query('SELECT argument FROM mysql.general_log');
  return [result, log.map(({ argument }) => String(argument))] as const;
}

test('values arrive intact', async () => {
  await server.query(`SET time_zone = '+00:00';
    CREATE TABLE kinds (big BIGINT, huge BIGINT UNSIGNED, f FLOAT, d DOUBLE, money DECIMAL(20, 4), flag BIT(1),
      at DATETIME(6), ts TIMESTAMP(6) NULL, day DATE, uuid BINARY(2), raw VARBINARY(9), old CHAR(5) CHARSET latin1, doc JSON);
    INSERT INTO kinds VALUES (9007199254740993, 18446744073709551615, 1.2345678, 0.1e0 + 0.2e0, 1234567890123456.7891, 1,
      '2017-03-04 05:06:07.000089', '2021-03-28 02:30:00.5', '2024-02-29', 'AB', 0xFF00, 'é€', '{"a": 1}'),
      (-1, 0, 0, 1e300, -0.5, 0, '0000-00-00', '0000-00-00', '2024-00-00', 0x00FF, '0xFF00', '', NULL)`);
  expect((await read(server.url('table=kinds'))).map(Object.values)).toEqual([
    [
      ...[
        '9007199254740993',
        '18446744073709551615',
        '1.2345678',
        '0.30000000000000004',
        '1234567890123456.7891',
        '1',
      ],
      ...[
        '2017-03-04 05:06:07.000089',
        '2021-03-28 02:30:00.5',
        '2024-02-29',
        '0x4142',
        '0xFF00',
        'é€',
        '{"a": 1}',
      ],
    ],
    ['-1', '0', '0.0', '1e+300', '-0.5000', '0', null, null, null, '0x00FF', '0x307846463030', '', null],
  ]);
});

test('awkward names and ids stay text and distinct', async () => {
  const [table, column] = ['=it\'s "a" `t` 表?', 'a`b"c?'];
  const rows = [...AWKWARD, '', null, 'long'.repeat(1e6)].map((id) => [id, id]);
  await server.query('CREATE TABLE ?? (?? LONGTEXT, bytes LONGBLOB)', [table, column]);
  await server.query('INSERT INTO ?? VALUES ?', [table, rows]);
  expect(await read(server.url(`table=${table}`))).toEqual(rows.map(([id]) => ({ [column]: id, bytes: id })));
});

test('a query keeps its order; a lone column keeps its nulls; no rows is no error', async () => {
  const query = 'SELECT n FROM stars WHERE id BETWEEN 6 AND 8 ORDER BY id DESC -- newest first\n;';
  expect(await read(server.url(), { query })).toEqual([{ n: '8' }, { n: null }, { n: '6' }]);
  expect(await read(server.url('dbtable=(SELECT id FROM stars WHERE id < 0) AS t'))).toEqual([]);
});

test('a limit of 0 lists the columns and reads no row', async () => {
  const query = 'SELECT id, SLEEP(1000) AS slow FROM stars';
  const table = await openTable(workspace, server.url(), { query, limit: 0 });
  expect(table.columns.map(({ name }) => name)).toEqual(['id', 'slow']);
  expect(await read(server.url('table=stars'), { limit: 7 }, TALLY)).toEqual([{ rows: 7, ids: 7 }]);
});

test('interactions load from a wide table, of which only the used columns travel', async () => {
  await server.query(`CREATE TABLE flat (from_user_id BIGINT, repo_id INT, about TEXT, starred_at DATETIME(6))
    SELECT 9007199254740992 + seq % 2 from_user_id, seq repo_id, 'text' about,
      '2017-03-04' + INTERVAL seq MICROSECOND starred_at FROM seq_1_to_900;
    INSERT INTO flat VALUES (NULL, 0, '', NULL)`);
  const options = { source: server.url(), table: 'flat', partitionColumn: 'repo_id', numPartitions: 2 };
  const [{ interactions, report }, statements] = await logged(() => loadInteractions(workspace, options));
  expect(report).toMatchObject({ rows: { read: 901, kept: 900, blankIds: 1 }, unusedColumns: ['about'] });
  expect(JSON.stringify(report)).not.toContain('hush');
  expect(
    await workspace.rows(
      `SELECT "user", count(DISTINCT "time")::INT n FROM ${interactions.table} GROUP BY 1 ORDER BY 1`,
    ),
  ).toEqual(['9007199254740992', '9007199254740993'].map((user) => ({ user, n: 450 })));
  expect(statements.filter((sql) => sql.includes('`about`'))).toEqual([expect.stringMatching(/LIMIT 500$/)]);
});

test('a zero date is an unknown time, and its row is kept', async () => {
  const options = { source: server.url('table=stars'), userCol: 'id', itemCol: 'day', timeCol: 'at' };
  const { table } = (await loadInteractions(workspace, options)).interactions;
  expect(await workspace.rows(`SELECT count(*)::INT n, count("time")::INT timed FROM ${table}`)).toEqual([
    { n: 1000, timed: 990 },
  ]);
});

test('a query is not ignored for a file', async () => {
  await expect(openTable(workspace, 'stars.csv', { query: 'SELECT 1' })).rejects.toThrow(
    /mysql:.. source only/,
  );
});

test.each([
  ['table=stars', 1],
  ['table=stars&predicates=id <= 10 OR id > 990&predicates=id BETWEEN 11 AND 990', 2],
  ['table=stars&partitionColumn=ID&numPartitions=12', 12],
  ['table=stars&partitionColumn=n&lowerBound=20&upperBound=23&numPartitions=9', 3],
  ['table=stars&partitionColumn=day&lowerBound=2020-02-01&numPartitions=4', 4],
  ['table=stars&partitionColumn=at&numPartitions=7', 7],
  ['table=stars&partitionColumn=ts&lowerBound=1900-01-01&upperBound=2100-01-01 00:00:00&numPartitions=5', 5],
])('%s reads every row once, in %i parts', async (parameters, parts) => {
  const [tally, statements] = await logged(() => read(server.url(parameters), {}, TALLY));
  expect(tally).toEqual([{ rows: 1000, ids: 1000 }]);
  expect(statements.filter((sql) => sql.startsWith('SELECT `id`'))).toHaveLength(parts);
});

test('a query cannot write', async () => {
  await server.query(`CREATE FUNCTION wipe() RETURNS INT BEGIN DELETE FROM stars; RETURN 1; END`);
  await expect(read(server.url('query=SELECT wipe() AS w'))).rejects.toMatchObject({
    code: 'MYSQL_READ_ONLY',
  });
  await expect(read(server.url('query=DELETE FROM stars'))).rejects.toMatchObject({ code: 'MYSQL_BAD_SQL' });
  expect(await server.query('SELECT count(*) n FROM stars')).toEqual([{ n: 1000 }]);
});

test('odd passwords, by URL, by option and over a socket', async () => {
  const password = 'p@ss/w#rd?%41:é';
  await server.query('CREATE USER odd IDENTIFIED BY ?; GRANT SELECT ON shop.* TO odd', [password]);
  const place = `127.0.0.1:${server.port}/shop?query=SELECT CURRENT_USER() AS who`;
  for (const [url, options] of [
    [`mysql://odd:${password}@${place}`, {}],
    [`jdbc:mariadb://${place}&user=odd&password=${encodeURIComponent(password)}`, {}],
    [`mysql:///shop?socket=${server.socket}&query=SELECT CURRENT_USER() AS who`, { user: 'odd', password }],
  ] as const) {
    expect(await read(url, options)).toEqual([{ who: 'odd@%' }]);
  }
});

test('faults are named, and the password is not', async () => {
  const stars = server.url('table=stars');
  for (const [url, code, message] of [
    [
      stars.replace(`:${server.port}`, `:${await freePort()}`),
      'MYSQL_UNREACHABLE',
      /ECONNREFUSED.*is running/,
    ],
    [stars.replace('hush@', 'hush2@'), 'MYSQL_LOGIN', /Check the user and the password/],
    [stars.replace('/shop', '/other'), 'MYSQL_NO_ACCESS', /'other'/],
    [server.url('table=star'), 'NOT_FOUND', /Did you mean "stars"/],
    [server.url(), 'BAD_MYSQL_OPTION', /Add \?table=name/],
    [server.url('query=SELECT nope FROM stars'), 'UNKNOWN_COLUMN', /'nope'/],
    [server.url('query=SELECT id, id FROM stars'), 'MYSQL_BAD_SQL', /its own name/],
    [`${stars}&predicates=nope > 1`, 'UNKNOWN_COLUMN', /'nope'/],
    [`${stars}&partitionColumn=idd&numPartitions=2`, 'UNKNOWN_COLUMN', /Did you mean "id"/],
    [`${stars}&partitionColumn=day&numPartitions=2&lowerBound=5`, 'BAD_MYSQL_OPTION', /look like 2024/],
    [`${stars}&partitionColumn=id&numPartitions=2&lowerBound=5&upperBound=1`, 'BAD_MYSQL_OPTION', /above/],
    [`${stars}&useSSL=true`, 'MYSQL_NO_TLS', /sslMode=DISABLED/],
  ] as const) {
    const error = await openTable(workspace, url, { limit: 0 }).catch((thrown) => thrown);
    expect(error, url).toMatchObject({ code, message: expect.stringMatching(message) });
    expect(error.message).not.toContain('hush');
  }
});

describe('when a read is cut off halfway', () => {
  // The server sends half of the rows, then waits for a lock that the test holds.
  const query = "SELECT * FROM big WHERE id <> 10000 OR GET_LOCK('gate', 100) + RELEASE_LOCK('gate')";

  async function halfway(options = {}, into = workspace) {
    const gate = await server.connect();
    gate.on('error', () => undefined);
    await gate.query("DO GET_LOCK('gate', 100)");
    const reading = read(server.url(), { query, ...options }, TALLY, into).catch((error) => error);
    const waiting = async () => {
      const [{ id }] = await server.query(
        "SELECT id FROM information_schema.processlist WHERE state = 'User lock'",
      );
      return id;
    };
    return { gate, reading, id: await vi.waitFor(waiting, { timeout: 30_000 }) };
  }

  test('a killed connection starts its range again', async () => {
    const { gate, reading, id } = await halfway();
    await server.query('KILL CONNECTION ?', [id]);
    await gate.end();
    expect(await reading).toEqual([{ rows: 20000, ids: 20000 }]);
  });

  test('a query that the server stops gives no rows', async () => {
    const sessionInitStatement = 'SET max_statement_time = 0.5';
    const slow = 'SELECT * FROM big WHERE id < 10000 OR SLEEP(0.01) = 0';
    await expect(read(server.url(), { query: slow, sessionInitStatement })).rejects.toThrow(
      /max_statement_time/,
    );
  });

  test('a silent server is given up on and asked again', async () => {
    const { gate, reading, id } = await halfway({ queryTimeout: 1 });
    const again = "SELECT 1 FROM information_schema.processlist WHERE state = 'User lock' AND id > ?";
    await expect.poll(() => server.query(again, [id]), { timeout: 30_000 }).not.toEqual([]);
    await gate.end();
    expect(await reading).toEqual([{ rows: 20000, ids: 20000 }]);
  });

  test('cancelling ends the read', async () => {
    const controller = new AbortController();
    const cancellable = await Workspace.open({ signal: controller.signal });
    const { gate, reading } = await halfway({}, cancellable);
    controller.abort(new Error('cancelled'));
    expect(await reading).toBe(controller.signal.reason);
    await Promise.all([gate.end(), cancellable.close()]);
  });

  test('a server that is killed and comes back is read again', async () => {
    const { reading } = await halfway();
    await server.kill();
    await server.resume();
    expect(await reading).toEqual([{ rows: 20000, ids: 20000 }]);
  });

  test('a server that stays down fails the read', async () => {
    const { reading } = await halfway();
    await server.kill();
    expect(await reading).toMatchObject({ code: 'MYSQL_UNREACHABLE' });
  });
});
