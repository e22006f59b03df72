import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from '../../cli/test/cli.ts';
import { useServices } from './rig.ts';

const { folder, path, start, succeed, serve } = useServices();
const node = (...args: string[]) => start(args, {}, [process.execPath]).ended;

test('the shop example goes from order rows to its four lists', async () => {
  cpSync(join(ROOT, 'examples/shop'), folder, { recursive: true });
  await node('make-data.mjs');
  expect((await succeed('submit', 'shop.yaml', '--quiet')).stderr).toBe('');
  expect(readdirSync(path('out'))).toHaveLength(4);
  const { stdout, stderr } = await node('storefront.mjs', (await serve(['ui'])).url);
  expect(stderr).toBe('');

  const lines = readFileSync(path('products.csv'), 'utf8').trim().split('\n');
  const products = new Map(lines.map((line) => [line.split(',')[0], line.split(',')]));
  const [forYou, together, cart, inCategory] = stdout
    .trim()
    .split('\n')
    .map((line) => line.split(': ')[1].split(', '));
  const valuesOf = (list: string[], column: number) => [
    ...new Set(list.map((sku) => products.get(sku)![column])),
  ];
  for (const list of [forYou, together, cart, inCategory]) {
    expect([valuesOf(list, 3).length, valuesOf(list, 4)]).toEqual([4, ['true']]);
    expect(list).not.toContain('stove-red');
  }
  expect(valuesOf(forYou, 2)).toContain('camping');
  expect(forYou).not.toContain('helmet-blue');
  expect(together[0]).toMatch(/^groundsheet/);
  expect([valuesOf(cart, 2), valuesOf(inCategory, 2)]).toEqual([['running'], ['swimming']]);
});
