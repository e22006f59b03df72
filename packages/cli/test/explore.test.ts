import { writeFileSync } from 'node:fs';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { BIN, useCli } from './cli.ts';

const { path, start, run, succeed, json } = useCli();

beforeAll(() => {
  writeFileSync(path('ratings.csv'), 'user,item,rating\n007,x,1\n007,y,2\n7,x,3\n8,x,5\n');
  writeFileSync(path('movies.csv'), 'item,title,year\nx,Up,2009\ny,\u001b[2JHeat,1995\n');
});

function piped(input: string, ...args: string[]) {
  const { child, ended } = start(args);
  child.stdin.end(input);
  return ended;
}

test('inspect draws degrees and tries thresholds', async () => {
  const { stdout } = await succeed('inspect', 'ratings.csv', '--min-item-count', '2', '--format', 'table');
  expect(stdout).toMatch(/^1 +2 +█{40}\n2-3 +1 +█{20}$/m);
  expect(stdout).toMatch(/^interactions +4 +3 +75%$/m);
  expect((await succeed('inspect', 'ratings.csv')).stdout).toMatch(/^interactions,users,items,.*\n4,3,2,/);
});

test('inspect describes the columns of any other table', async () => {
  const { stdout, stderr } = await succeed('inspect', 'movies.csv');
  expect(stdout).toMatch(/^year,integer,2,0,2,2002,/m);
  expect(stderr).toContain('Not read as interactions');
});

test('sql joins named sources, and says what is wrong with a query', async () => {
  const query =
    'SELECT user, title, rating FROM ratings JOIN films USING (item) WHERE year > 2000 ORDER BY rating';
  expect((await succeed('sql', '-t', 'ratings.csv', '-t', 'films=movies.csv', query)).stdout).toBe(
    'user,title,rating\n007,Up,1\n7,Up,3\n8,Up,5\n',
  );
  expect(await run('sql', "SELECT ratng FROM 'ratings.csv'")).toMatchObject({
    code: 2,
    stdout: '',
    stderr: expect.stringContaining('ratng'),
  });
});

test('sql keeps every kind of value through Parquet', async () => {
  const values =
    "SELECT * FROM (VALUES (9007199254740993, 0.1::DOUBLE, true, 'a'), (NULL, NULL, NULL, NULL)) t(n, x, b, s)";
  expect((await piped(`CREATE TABLE v AS ${values};\nFROM v;`, 'sql', '--out', 'v.parquet')).code).toBe(0);
  expect(await json('sql', "SELECT *, [1, 2] AS l FROM 'v.parquet'")).toEqual([
    { n: '9007199254740993', x: 0.1, b: true, s: 'a', l: [1, 2] },
    { n: null, x: null, b: null, s: null, l: [1, 2] },
  ]);
});

test('shell runs piped lines in turn, prints tables, and stops at an error', async () => {
  const lines = [
    'const rows = await sql(',
    "  'SELECT 41 + 1 AS answer')",
    'rows',
    "await inspect('absent.csv')",
    "'not reached'",
  ];
  const { code, stdout, stderr } = await piped(lines.join('\n'), 'shell');
  expect(stdout).toBe('answer\n    42\n1 row\n');
  expect(stderr).toContain('absent.csv');
  expect(code).toBe(2);
});

// util-linux's `script` lends the shell a terminal.
test.runIf(process.platform === 'linux')('Ctrl-C stops the work and not the shell', async () => {
  const command = ['script', '-qec', `exec '${process.execPath}' '${BIN}' shell`, '/dev/null'];
  const { child, output, ended } = start([], { TERM: 'xterm' }, command);
  onTestFinished(() => void child.kill());
  const type = (keys: string, answer: RegExp) => {
    output.stdout = '';
    child.stdin.write(keys);
    return expect.poll(() => output.stdout, { timeout: 60_000 }).toMatch(answer);
  };
  await type('', /halfstep> /);
  await type("console.log('LOOP'.toLowerCase()); for (;;);\r", /loop/);
  await type('\u0003', /Stopped[^]*halfstep> /);
  const endless = "sql('SELECT sum(i) FROM range(100000000000000) t(i)')";
  await type(`const work = ${endless}.catch((error) => error.code)\r`, /\n.*halfstep> /);
  await type('\u0003', /\n.*halfstep> /);
  await type('await work\r', /INTERRUPTED/);
  child.stdin.write('\u0004');
  expect((await ended).code).toBe(0);
});
