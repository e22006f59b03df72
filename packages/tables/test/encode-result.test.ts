import { text } from 'node:stream/consumers';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { IdDictionary } from '../../interactions/src/index.ts';
import { encodeResult } from '../src/write/encode-result.ts';
import type { ResultValues } from '../src/write/result-table.ts';
import { AWKWARD_ROWS, awkwardTable, edition, tableOf } from './result-tables.ts';

async function cells(values: ResultValues, format = 'csv' as const, options = {}) {
  const length = 'rows' in values ? values.rows.length : values.length;
  const table = {
    ...tableOf([{ length, values: [values] }]),
    columns: [{ name: 'x', type: 'text' as const }],
  };
  return (await text(encodeResult(table, format, options))).split('\n').slice(1, -1);
}

test('each format has its usual look', async () => {
  const encoded = (format) => text(encodeResult(edition('x', 1), format));
  expect(await encoded('csv')).toBe('user,rank,item,score\nu0,1,x,1\nu0,2,x,0.5\nu0,3,x,0.33333334\n');
  expect(await encoded('tsv')).toBe((await encoded('csv')).replaceAll(',', '\t'));
  const lines = (await encoded('jsonl')).trimEnd().split('\n');
  expect(lines[1]).toBe('{"user":"u0","rank":2,"item":"x","score":0.5}');
  expect(await encoded('json')).toBe(`[\n${lines.join(',\n')}\n]\n`);
});

test('an empty table is a header, or an empty array', async () => {
  expect(await text(encodeResult(tableOf([]), 'csv'))).toBe('user,rank,item,score\n');
  expect(JSON.parse(await text(encodeResult(tableOf([]), 'json')))).toEqual([]);
});

test('JSON keeps awkward text, across batches too', async () => {
  expect(JSON.parse(await text(encodeResult(awkwardTable(), 'json')))).toEqual(AWKWARD_ROWS);
  expect(JSON.parse(await text(encodeResult(edition('x', 900), 'json')))).toHaveLength(2700);
});

test('NaN and missing text', async () => {
  const batch = { length: 1, values: [[''], Int32Array.of(-1), [null], Float32Array.of(NaN)] };
  expect(await text(encodeResult(tableOf([batch]), 'csv'))).toMatch(/\n"",-1,,NaN\n$/);
  expect(await text(encodeResult(tableOf([batch]), 'jsonl'))).toBe(
    '{"user":"","rank":-1,"item":null,"score":null}\n',
  );
});

test('floats read back exactly, and no shorter form would', async () => {
  const anyFloat = fc.float({ noNaN: true, noDefaultInfinity: true });
  const scores = fc.integer({ min: -2e9, max: 2e9 }).map((n) => n / 10 ** (Math.abs(n) % 16));
  const powers = Array.from({ length: 60 }, (_, n) => [2 ** (n - 30), Number(`1e${n - 30}`)]).flat();
  const sample = fc.sample(fc.oneof(anyFloat, scores), { seed: 1, numRuns: 30_000 });
  const values = Float32Array.from([...sample, ...powers]).filter((value) => value !== 0);
  const wrong = (await cells(values)).filter((cell, index) => {
    const digits = cell.replace(/e.*|[-.]/g, '').replace(/^0+|0+$/g, '').length;
    const value = values[index];
    const hasShorter = digits > 1 && Math.fround(Number(value.toPrecision(digits - 1))) === value;
    return Math.fround(Number(cell)) !== value || hasShorter || String(Number(cell)) !== cell;
  });
  expect(wrong).toEqual([]);
});

test('integers, in a batch larger than a slice', async () => {
  const values = Int32Array.from([
    0,
    -(2 ** 31),
    2 ** 31 - 1,
    ...fc.sample(fc.integer(), { seed: 1, numRuns: 9000 }),
  ]);
  expect(await cells(values)).toEqual(Array.from(values, String));
});

test('formulas are made inert and stay distinct; numbers are left alone', async () => {
  const formulas = ['=1+1', '+A1', '-2+3', '@SUM(A1)', ' =1', '＝1', "'=1+1"];
  const harmless = ['-5', '+1.5', '-1e-3', 'a=b', "'tis"];
  expect(await cells([...formulas, ...harmless])).toEqual([...formulas.map((f) => `'${f}`), ...harmless]);
  expect(await cells(['=1+1'], 'csv', { escapeFormulas: false })).toEqual(['=1+1']);
});

test('an id is spelled the same from a dictionary as from a string', async () => {
  await fc.assert(
    fc.asyncProperty(fc.string({ unit: 'binary-ascii', maxLength: 3 }), async (id) => {
      const viaDictionary = { dictionary: IdDictionary.of([id]), rows: Int32Array.of(0) };
      expect(await cells(viaDictionary)).toEqual(await cells([id]));
    }),
    { seed: 1, numRuns: 1000 },
  );
});
