import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { tableFromArrays, tableToIPC } from 'apache-arrow';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { withTable } from '../src/read/open-table.ts';
import { sourceFiles } from './source-files.ts';

const { workspace, file, folder, load, loadSource } = await sourceFiles();
const CSV = 'user,item,rating\n007,café €,4.5\n2,b,3\n';
const ROWS = [
  ['007', 'café €', 4.5],
  ['2', 'b', 3],
];
const RECORDS = ROWS.map(([user, item, rating]) => ({ user, item, rating }));
const JSON_LINES = RECORDS.map((record) => JSON.stringify(record)).join('\n');
const ARROW = tableFromArrays({ user: ['007', '2'], item: ['café €', 'b'], rating: Float32Array.of(4.5, 3) });
const utf16 = (text: string) => Buffer.from(text, 'utf16le');

async function parquet(query: string) {
  const path = workspace.scratchFile('parquet');
  await workspace.run(`COPY (${query}) TO '${path}' (FORMAT parquet)`);
  return readFileSync(path);
}
const PARQUET = await parquet(`FROM (VALUES ('007', 'café €', 4.5), ('2', 'b', 3)) t("user", item, rating)`);

test.each<[string, string | Uint8Array]>([
  ['CSV', CSV],
  ['tabs', CSV.replaceAll(',', '\t')],
  ['pipes', CSV.replaceAll(',', '|')],
  ['double colons and no header', '007::café €::4.5\n2::b::3'],
  ['runs of spaces', 'user   item  rating\n007  "café €"  4.5\n  2  b  3 \n'],
  ['semicolons and decimal commas', CSV.replaceAll(',', ';').replace('.', ',')],
  ["Excel's sep line", `sep=;\n${CSV.replaceAll(',', ';')}`],
  ["Excel's sep line and no header", 'sep=,\n007,café €,4.5\n2,b,3'],
  ['Markdown fences', `\`\`\`csv\n${CSV}\`\`\`\n`],
  ['a stray zero byte', `${'# remark\n'.repeat(9)}# \0\n${CSV}`],
  ['CRLF', CSV.replaceAll('\n', '\r\n')],
  ['CR', CSV.replaceAll('\n', '\r')],
  ['mixed line ends', CSV.replace('5\n', '5\r\n')],
  ['quotes everywhere', CSV.replace(/[^,\n]+/g, '"$&"')],
  ['padding', CSV.replaceAll(',', ' , ')],
  ['trailing delimiters', CSV.replaceAll('\n', ',,\n')],
  ['a title', `Ratings, exported 2024-01-02\n\n${CSV}`],
  ['comments', `# one\n${CSV}# two\n`],
  ['blank rows', `\n${CSV.replaceAll('\n', '\n\n,,\n')}`],
  ['a repeated header', CSV.replace('2,b', 'user,item,rating\n2,b')],
  [
    'a repeated header with its byte-order mark',
    `\ufeff${CSV.replace('2,b', '\ufeffuser,item,rating\n2,b')}`,
  ],
  ["a data frame's index", ',user,item,rating\n0,007,café €,4.5\n1,2,b,3\n'],
  ['a byte-order mark', `\ufeff${CSV}`],
  ['a byte-order mark and no header', '\ufeff007,café €,4.5\n2,b,3'],
  ['UTF-16', utf16(`\ufeff${CSV}`)],
  ['UTF-16 with no mark', utf16(CSV)],
  ['big-endian UTF-16', utf16(`\ufeff${CSV}`).swap16()],
  ['Windows-1252', Buffer.from(CSV.replace('€', '\x80'), 'latin1')],
  ['gzip', gzipSync(CSV)],
  ['JSON Lines', JSON_LINES],
  ['JSON Lines in gzipped UTF-16', gzipSync(utf16(`\ufeff${JSON_LINES}\r\n\r\n`))],
  ['JSON Lines with comments', `# exported\n${JSON_LINES}\n// end`],
  ["JSON Lines with Python's NaN", JSON_LINES.replaceAll('}', ',"a":NaN,"b":-Infinity}')],
  ['a JSON array under a comment', `// exported\n${JSON.stringify(RECORDS)}`],
  ['a JSON array', JSON.stringify(RECORDS, null, 2)],
  ['a JSON array in an object', JSON.stringify({ count: 2, data: RECORDS })],
  ['Parquet', PARQUET],
  ['an Arrow file', tableToIPC(ARROW, 'file')],
  ['an Arrow stream', tableToIPC(ARROW, 'stream')],
])('a file with %s gives the same rows', async (_, content) => {
  expect((await load(content)).rows).toEqual(ROWS);
});

test('rows and Arrow tables are sources too', async () => {
  expect((await loadSource(RECORDS)).rows).toEqual(ROWS);
  expect((await loadSource(ARROW)).rows).toEqual(ROWS);
});

test('typed ids are spelled as in a CSV file, and keep every digit', async () => {
  const rows = [['9007199254740993', '17850']];
  expect((await load('{"user":{"id":9007199254740993},"item":17850.0}')).rows).toEqual(rows);
  expect(
    (await load(await parquet('SELECT 9007199254740993 AS "user", 17850::DOUBLE AS item'))).rows,
  ).toEqual(rows);
  expect(
    (
      await loadSource(
        tableFromArrays({ user: BigInt64Array.of(9007199254740993n), item: Float64Array.of(17850) }),
      )
    ).rows,
  ).toEqual(rows);
});

test.each(['DOUBLE', 'FLOAT', 'DECIMAL(9, 1)'])(
  'ids typed %s get no warning meant for text',
  async (type) => {
    const gap = type.startsWith('DECIMAL') ? 'NULL' : "'nan'";
    const { rows, report } = await load(
      await parquet(`FROM (VALUES (7::${type}, 8::${type}), (9::${type}, ${gap}::${type})) t("user", item)`),
    );
    expect(rows).toEqual([['7', '8']]);
    expect(report.warnings.join()).not.toContain('kept as');
  },
);

test('any quoted text comes back as it was', async () => {
  const text = fc.string({ unit: fc.constantFrom(...',;\t"\\ \n\r#é😀a1'), minLength: 1 });
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.tuple(text, text), { minLength: 1 }),
      fc.constantFrom(',', ';', '\t'),
      fc.constantFrom('\n', '\r\n'),
      async (rows, delimiter, newline) => {
        const lines = [['user', 'item'], ...rows].map((row) =>
          row.map((field) => `"${field.replaceAll('"', '""')}"`).join(delimiter),
        );
        const read = await withTable(workspace, file(lines.join(newline)), {}, ({ relation }) =>
          workspace.rows<object>(`FROM ${relation}`),
        );
        expect(read.map(Object.values)).toEqual(rows);
      },
    ),
    { seed: 1, numRuns: 100 },
  );
});

describe('an encoding', () => {
  test('is settled by the first byte that is not ASCII, however late', async () => {
    const { rows, report } = await load(
      Buffer.from(`user,item\n${'1,2\n'.repeat(20_000)}1,caf\xe9\n`, 'latin1'),
    );
    expect(rows.at(-1)).toEqual(['1', 'café']);
    expect(report.warnings.join()).toContain('windows-1252');
  });

  test('of another script must be named', async () => {
    const cyrillic = Buffer.from('user,item\n1,\xea\xed\xe8\xe3\xe0\n', 'latin1');
    await expect(load(cyrillic)).rejects.toThrow('--encoding');
    expect((await load(cyrillic, { encoding: 'windows-1251' })).rows).toEqual([['1', 'книга']]);
  });
});

describe('several files', () => {
  test('are read in order of name, however each was saved, without the bookkeeping', async () => {
    const root = folder({
      'b/part-1.gz': gzipSync('Rating;Item;User\n3;b;2\n'),
      'a[1].csv': 'user,item,rating\n007,café €,4.5',
      'c.csv': '',
      _SUCCESS: 'x',
      '.a.crc': 'x',
      'README.txt': 'About',
    });
    expect((await loadSource(root)).rows).toEqual(ROWS);
    expect((await loadSource(join(root, '*.csv'))).rows).toEqual([ROWS[0]]);
    expect((await loadSource(join(root, 'a[1].csv'))).rows).toEqual([ROWS[0]]);
  });

  test.each([
    [{ 'a.csv': CSV, 'b.csv': CSV.replace(',3', ',x') }, /b.csv, line 3: the rating "x"/],
    [{ 'a.csv': CSV, 'b.csv': 'item,title\n1,x\n' }, /b.csv has the columns "item", "title"/],
    [{ 'a.csv': CSV, 'b.parquet': PARQUET }, /delimited text .* and Parquet/],
    [{}, /no rows/],
  ])('say which is at fault (%#)', async (files, message) => {
    await expect(loadSource(folder(files))).rejects.toThrow(message);
  });
});

test.each<[string, string | Uint8Array, RegExp]>([
  ['a short row', `${CSV}1,2\n`, /line 4: "1,2" has 2 fields, not 3/],
  ['a long row', `${CSV}1,a,b,4\n`, /line 4: .* needs quotes/],
  ['an open quote', `${CSV}1,"a,4\n1,b,4\n`, /line 4: a quote is opened/],
  ['a bad value after a quoted line break', `${CSV}1,"a\nb",4\n1,c,x\n`, /line 6: the rating/],
  ['a row over the limit', `${CSV}1,${'a'.repeat(1_100_000)},4\n`, /line 4: the row is longer/],
  ['broken JSON', `${JSON_LINES}\n{"user":`, /line 3: .* not valid JSON/],
  ['half a gzip', gzipSync(CSV).subarray(0, 30), /cut-off or damaged/],
  ['half a Parquet', PARQUET.subarray(0, 100), /cut off or damaged/],
  ['half an Arrow', tableToIPC(ARROW, 'file').subarray(0, 300), /cut off/],
  ['a workbook', 'PK\x03\x04...', /Save the sheet as CSV/],
])('a file with %s is refused', async (_, content, message) => {
  await expect(load(content)).rejects.toMatchObject({
    name: 'InputError',
    message: expect.stringMatching(message) as string,
  });
});

test('a missing file or an empty glob is named', async () => {
  await expect(loadSource(join(folder({}), 'gone.csv'))).rejects.toThrow('gone.csv');
  await expect(loadSource(join(folder({}), '*.csv'))).rejects.toThrow('No file matches');
});
