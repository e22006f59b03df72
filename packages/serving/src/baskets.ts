import { accumulate } from '@halfstep/kernel';
import { PagedArray, PagedRows } from '@halfstep/resources';
import type { Bundle, BundleParts } from '@halfstep/storage';
import { z } from 'zod';

const count = z.int().min(0);
const contentSchema = z.object({ baskets: z.object({ count, entries: count }).optional() });

export function storeBaskets(baskets: PagedRows | undefined): BundleParts {
  if (!baskets) return { content: {}, tables: {} };
  return {
    content: { baskets: { count: baskets.rowCount, entries: baskets.entryCount } },
    tables: {
      baskets: { length: PagedArray.of(baskets.lengths()) },
      'basket-items': { itemRow: baskets.columns },
    },
  };
}

export async function readBaskets(bundle: Bundle): Promise<PagedRows | undefined> {
  const { baskets } = bundle.content(contentSchema);
  if (!baskets) return undefined;
  const [lengths, items] = await Promise.all([
    bundle.table('baskets', baskets.count),
    bundle.table('basket-items', baskets.entries),
  ]);
  const offsets = new Float64Array(baskets.count + 1);
  offsets.set(lengths.ints('length').read(0, baskets.count), 1);
  return new PagedRows(accumulate(offsets), items.ints('itemRow'), new PagedArray(Float32Array));
}
