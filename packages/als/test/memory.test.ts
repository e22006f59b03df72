import { expect, test } from 'vitest';
import { checkFitSize } from '../src/fit/memory.ts';
import { alsSchema, resolveParams } from '../src/params.ts';

const size = { interactions: 1e8, users: 1e7, items: 1e6 };
const params = resolveParams(alsSchema.parse({ rank: 100 }), {
  rowCount: size.interactions,
  hasRating: true,
});

test('a fit is refused with its estimate where memory is short, and only there', () => {
  expect(() => checkFitSize(size, params, 8 * 2 ** 30)).toThrow(
    /needs about \d+ GB of memory, and this machine allows 8.0 GB. Lower rank/,
  );
  expect(() => checkFitSize(size, params, 64 * 2 ** 30)).not.toThrow();
});
