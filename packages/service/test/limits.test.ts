import { expect, test } from 'vitest';
import { Home } from '../../pipeline/src/index.ts';
import { LEAST_CAP_BYTES, MB, withLimits } from '../../resources/src/index.ts';
import { limitsOf } from '../src/limits.ts';

test("a job gets its share of the service's cap, and never less than a process needs", async () => {
  const home = new Home('home');
  const limits = await withLimits({ memory: '1g' }, async () =>
    [undefined, 2, 8].map((shares) => limitsOf(home, shares)),
  );
  expect(limits).toEqual(
    [1024 * MB, 512 * MB, LEAST_CAP_BYTES].map((memory) => ({ memory, home: home.folder })),
  );
});
