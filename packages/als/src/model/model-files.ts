import { counted } from '@halfstep/errors';
import { accumulate } from '@halfstep/kernel';
import { countPopularity, highestRatingOf, readVocabulary, type Embedding } from '@halfstep/model';
import { memoryBudget, PagedArray, PagedRows } from '@halfstep/resources';
import type { ArrowFile, Bundle, BundleParts, StoredTable } from '@halfstep/storage';
import { z } from 'zod';
import { alsSchema, resolveParams } from '../params.ts';
import { modelWidth, type AlsFactors } from './factors.ts';

/** A short id's text and its place, and a user's place in the history or an item's popularity. */
const BYTES_PER_ID = 24;

const count = z.int().min(0);
const contentSchema = z.object({
  params: alsSchema,
  counts: z.object({ users: count, items: count, interactions: count }),
  meanRating: z.number(),
  highestRating: z.number().optional(),
  lacksSettings: z.boolean().optional(),
  columns: z.object({ userCol: z.string(), itemCol: z.string() }).optional(),
});

export function storeFactors(model: AlsFactors): BundleParts {
  const { params, users, items, history, meanRating, lacksSettings, columns } = model;
  const sideTable = ({ ids, factors, labels }: Embedding): StoredTable => ({
    id: ids,
    features: factors,
    ...(labels && { label: labels }),
  });
  const counts = { users: users.ids.size, items: items.ids.size, interactions: history.entryCount };
  return {
    content: { params, counts, meanRating, highestRating: highestRatingOf(model), lacksSettings, columns },
    tables: {
      users: { ...sideTable(users), historyLength: PagedArray.of(history.lengths()) },
      items: { ...sideTable(items), popularity: PagedArray.of(countPopularity(model)) },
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
    memoryBudget.require(
      BYTES_PER_ID * (counts.users + counts.items),
      `A model of ${counted(counts.users, 'user')} and ${counted(counts.items, 'item')}`,
    );
    const offsets = new Float64Array(counts.users + 1);
    offsets.set(users.ints('historyLength').read(0, counts.users), 1);
    if (accumulate(offsets)[counts.users] !== counts.interactions)
      throw new RangeError("the users' histories do not add up");
    const history = new PagedRows(offsets, ratings.ints('itemRow'), ratings.floats('rating'));
    const popularity = items.has('popularity') ? items.floats('popularity').read(0, counts.items) : undefined;
    return { ...rest, params, users: side(users), items: side(items), history, popularity };
  } catch (error) {
    throw error instanceof RangeError
      ? bundle.damaged(`model.json does not match its files, as ${error.message}`)
      : error;
  }
}
