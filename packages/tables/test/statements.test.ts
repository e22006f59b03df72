import { expect, test } from 'vitest';
import { filesNamedIn } from '../src/sql/named-files.ts';
import { statementsOf } from '../src/sql/statements.ts';

test.each([
  "FROM k, 'z.csv' z",
  "SELECT 'a.csv', 'b.csv' FROM k JOIN j ON x IN ('c.csv', 'd.csv'), 'z.csv' ORDER BY 1, 'e.csv'",
  "FROM (SELECT 1, 'a.csv' FROM k) k, 'z.csv' SELECT 1, 'b.csv'",
  'FROM (\'z.csv\' z JOIN k USING ("a.csv"))',
  "FROM (VALUES ('a.csv'), ('b.csv')) v, 'z.csv'",
  "FROM VALUES ('a.csv'), ('b.csv') v, 'z.csv'",
  "FROM k JOIN j ON k.order = ['a.csv', 'b.csv'], z: 'z.csv'",
  "SELECT trim(x FROM 'a.csv'), x IS DISTINCT FROM 'b.csv' FROM 'z.csv'",
  'CREATE TABLE "a.csv" AS FROM k, "z.csv"',
  'FROM $$z.csv$$',
  "DELETE FROM k USING 'z.csv' z WHERE x = 'a.csv'",
  "PIVOT 'z.csv' ON v, 'a.csv'",
  "COPY (TABLE 'z.csv') TO 'a.csv'",
  "FROM read_csv('a.csv'), main.json, 'z.csv'",
])('%s names one file as a table', (statement) => {
  expect(filesNamedIn(statement)).toEqual(['z.csv']);
});

test('a file named without quotes is refused', () => {
  expect(() => filesNamedIn('FROM k, package.json')).toThrow("Write 'package.json'");
});

test('a dot command needs no semicolon', () => {
  expect(statementsOf('.tables\nSELECT .5, t.a;\n.tables;\n.exit')).toEqual([
    '.tables',
    'SELECT .5, t.a',
    '.tables',
    '.exit',
  ]);
});
