import { accumulate, rowLengths } from '@halfstep/kernel';
import { readVocabulary, type Embedding } from '@halfstep/model';
import type { ArrowFile, Bundle, BundleParts, StoredTable } from '@halfstep/storage';
import { z } from 'zod';
import { alsSchema, resolveParams } from '../params.ts';
import { modelWidth, type AlsFactors } from './factors.ts';

const count = z.int().min(0);
const contentSchema = z.object({
  params: alsSchema,
  counts: z.object({ users: count, items: count, interactions: count }),
  meanRating: z.number(),
  lacksSettings: z.boolean().optional(),
  columns: z.object({ userCol: z.string(), itemCol: z.string() }).optional(),
});

export function storeFactors(model: AlsFactors): BundleParts {
  const { params, users, items, history, meanRating, lacksSettings, columns } = model;
  const sideTable = ({ ids, factors, labels }: Embedding): StoredTable => ({
    id: ids,
    features: { width: modelWidth(params), values: factors },
    ...(labels && { label: labels }),
  });
  const counts = { users: users.ids.size, items: items.ids.size, interactions: history.columns.length };
  return {
    content: { params, counts, meanRating, lacksSettings, columns },
    tables: {
      users: { ...sideTable(users), historyLength: rowLengths(history.offsets) },
      items: sideTable(items),
      history: { itemRow: history.columns, rating: history.values },
    },
  };
}

export async function readStoredFactors(bundle: Bundle): Promise<AlsFactors> {
  const { counts, params: settings, ...rest } = bundle.content(contentSchema);
  const params = resolveParams(settings, { rowCount: counts.interactions, hasRating: true });
  const [users, items, ratings] = await Promise.all([
    bundle.table('users', counts.users),
    bundle.table('items', counts.items),
    bundle.table('history', counts.interactions),
  ]);
  const side = (file: ArrowFile): Embedding => ({
    ...readVocabulary(file),
    factors: file.vectors('features', modelWidth(params)),
  });
  try {
    const offsets = new Int32Array(counts.users + 1);
    offsets.set(users.ints('historyLength'), 1);
    const history = {
      offsets: accumulate(offsets),
      columns: ratings.ints('itemRow'),
      values: ratings.floats('rating'),
    };
    return { ...rest, params, users: side(users), items: side(items), history };
  } catch (error) {
    throw error instanceof RangeError
      ? bundle.damaged(`model.json does not match its files, as ${error.message}`)
      : error;
  }
}
