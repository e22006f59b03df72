import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseMysqlUrl, tableOf } from '../src/connectors/mysql/address.ts';
import { cutsBetween } from '../src/connectors/mysql/ranges.ts';

const option = (url: string, name) => parseMysqlUrl(url).values.text(name);

test('a JDBC URL works as pasted', () => {
  const address = parseMysqlUrl(
    'jdbc:mysql://127.0.0.1:3307/albedo?verifyServerCertificate=false&useSSL=false&rewriteBatchedStatements=true' +
      '&amp;serverTimezone=UTC&useUnicode=true&cachePrepStmts=true&user=me@corp&password=p@ss+1&dbtable=stars',
  );
  expect(address).toMatchObject({
    host: '127.0.0.1',
    port: 3307,
    database: 'albedo',
    tls: { mode: 'DISABLED' },
  });
  expect(address.name).toBe('jdbc:mysql://127.0.0.1:3307/albedo?table=stars');
  expect([address.values.text('user'), address.values.text('password')]).toEqual(['me@corp', 'p@ss+1']);
});

test.each(['p@ss', 'a/b', '12/34', 'a?b', 'a#b', 'a:b', '100%', 'a b', 'x@y/z?', 'a&b=c', 'ü😀'])(
  'the password %s needs no encoding',
  (password) => {
    const address = parseMysqlUrl(`mysql://me:${password}@[::1]/db?query=SELECT '@' a`);
    expect(address).toMatchObject({ host: '::1', database: 'db', name: 'mysql://me:***@[::1]/db' });
    expect([address.values.text('password'), address.values.text('query')]).toEqual([
      password,
      "SELECT '@' a",
    ]);
  },
);

test('any password can be percent-encoded', () => {
  const roundTrips = (password: string) =>
    option(`mysql://me:${encodeURIComponent(password)}@host/db`, 'password') === password;
  fc.assert(fc.property(fc.string({ unit: 'grapheme' }), roundTrips), { seed: 1 });
});

test('a query keeps its + and %, unless it was form-encoded', () => {
  const query = "SELECT a+b FROM t WHERE c LIKE '%ab%'";
  expect(option(`mysql://h/db?query=${query}`, 'query')).toBe(query);
  expect(option(`mysql://h/db?${new URLSearchParams({ query })}`, 'query')).toBe(query);
});

test.each([
  ['mysql://h/db', 'PREFERRED'],
  ['mysql://h/db?useSSL=true', 'REQUIRED'],
  ['mysql://h/db?ssl-ca=ca.pem', 'VERIFY_CA'],
  ['jdbc:mysql://h/db?useSSL=true&verifyServerCertificate=true', 'VERIFY_CA'],
  ['jdbc:mariadb://h/db?useSsl=true', 'VERIFY_IDENTITY'],
  ['jdbc:mariadb://h/db?sslMode=verify-full', 'VERIFY_IDENTITY'],
  ['jdbc:mariadb://h/db?useSsl=true&trustServerCertificate=true', 'REQUIRED'],
])('%s means %s', (url, mode) => expect(parseMysqlUrl(url).tls.mode).toBe(mode));

test.each([
  ['mysql://me:hush@h/db?tabel=t', /"tabel".*Did you mean table/],
  ['jdbc:mysql://h/db?password=hush&table=t&predicats=a>1', /Did you mean predicates/],
  ['jdbc:mysql://h/db?password=x&hush', /after the password.*%26/],
  ['jdbc:mysql://me:hush@a,b/db', /one host/],
  ['jdbc:mysql://h/db?trustCertificateKeyStorePassword=hush', /PEM/],
  ['mysql://h/db?sslMode=on', /VERIFY_CA/],
  ['mysql://h/db?table=a&dbtable=b', /table twice/],
])('%s is refused, and the password is not shown', (url, message) => {
  expect(() => parseMysqlUrl(url)).toThrow(message);
  expect(() => parseMysqlUrl(url)).not.toThrow(/hush/);
});

test.each([
  ['t', 'db', 't'],
  ['other.t', 'other', 't'],
  ['`a.b`', 'db', 'a.b'],
  ['`o``x`.`a.b`', 'o`x', 'a.b'],
  ["=it's a`😀", 'db', "=it's a`😀"],
])('the table %s', (text, database, table) => {
  expect(tableOf(parseMysqlUrl('mysql://h/db'), text)).toEqual({ database, table });
});

test("ranges are cut at Spark's strides", () => {
  expect(cutsBetween(0n, 100n, 4)).toEqual([25n, 50n, 75n]);
  expect(cutsBetween(1n, 12n, 4)).toEqual([5n, 7n, 9n]);
  expect(cutsBetween(-1n, 2n, 10)).toEqual([0n, 1n]);
  expect(cutsBetween(5n, 5n, 10)).toEqual([]);
});

test.each(['?Xk=9z', '/Xk9?a=b'])(
  'a password that starts as a query or a path would, %s, stays a password',
  (password) => {
    const { host, values } = parseMysqlUrl(`mysql://root:${password}@db/x?table=t`);
    expect([host, values.text('password')]).toEqual(['db', password]);
  },
);
