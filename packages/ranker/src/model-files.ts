import {
  blockColumnsSchema,
  readBlocks,
  readVocabulary,
  storeBlocks,
  summariseRatings,
  type FactorModel,
  type StoredBlock,
} from '@halfstep/model';
import { checkFormatVersion, type Bundle, type BundleParts } from '@halfstep/storage';
import { z } from 'zod';
import type { Weights } from './plan.ts';
import { rankerSchema } from './settings.ts';
import type { Snapshot, SnapshotBlocks } from './snapshot.ts';

/** Rises with any change to what a feature means, as stored weights are only good for the same features. */
const FORMAT_VERSION = 2;

const count = z.int().min(0);
const names = z.array(z.string());
const profile = z.object({ dense: names, sparse: names, crossed: z.array(count) });

const contentSchema = z.object({
  served: z.string(),
  itemCount: count,
  plan: z.object({
    sources: names.min(1),
    settings: rankerSchema,
    layout: z.object({ hasTime: z.boolean(), content: names, users: profile, items: profile }),
  }),
  weights: z
    .object({ names, denseWidth: count, coefficients: z.array(z.number()), intercept: z.number() })
    .refine(
      (weights) => weights.names.length === weights.coefficients.length,
      'needs a coefficient for each name',
    ),
  columns: blockColumnsSchema,
});

/** All that a two-stage model is made from. Its sources are not stored, but fitted again from the snapshot. */
export interface StoredRanker {
  readonly snapshot: Snapshot;
  readonly weights: Weights;
  readonly served: string;
}

/** The files of the first stage's factor model, with `ranker` added to model.json and three more tables. */
export function storeRanker({ snapshot, weights, served }: StoredRanker): BundleParts {
  const { als, plan, catalogue, blocks } = snapshot;
  const { columns, tables } = storeBlocks(
    'ranker',
    blocks as unknown as Record<string, StoredBlock | undefined>,
  );
  const itemCount = catalogue.ids.size;
  // Version 2 differs only in counting explicit ratings of 0 or less towards popularity.
  const countsDislikes =
    !snapshot.countsLikesOnly &&
    !als.params.implicitPrefs &&
    summariseRatings(als.history.values).lowest <= 0;
  const ranker = { formatVersion: countsDislikes ? 2 : 1, served, itemCount, plan, weights, columns };
  const base = als.stored();
  return {
    content: { ...base.content, ranker },
    tables: {
      ...base.tables,
      catalogue: { id: catalogue.ids, ...(catalogue.labels && { label: catalogue.labels }) },
      ...tables,
    },
  };
}

/** Gives nothing if the folder holds `als` alone. */
export async function readRanker(bundle: Bundle, als: FactorModel): Promise<StoredRanker | undefined> {
  const header = bundle.content(z.object({ ranker: z.object({ formatVersion: z.int() }).optional() })).ranker;
  if (!header) return undefined;
  checkFormatVersion("The model's ranker", header.formatVersion, FORMAT_VERSION);
  const { served, itemCount, plan, weights, columns } = bundle.content(
    z.object({ ranker: contentSchema }),
  ).ranker;
  const [items, blocks] = await Promise.all([
    bundle.table('catalogue', itemCount),
    // There is an age for each rating. All else follows the number of ids.
    readBlocks(bundle, 'ranker', columns, (block, name) => block === 'known' && name === 'ages'),
  ]);
  if (blocks.get('known')?.eligible?.length !== itemCount || ![...plan.sources, 'ranker'].includes(served))
    throw bundle.damaged('its ranker does not match its files');
  const catalogue = readVocabulary(items);
  const snapshot = { plan, als, catalogue, blocks: Object.fromEntries(blocks) as unknown as SnapshotBlocks };
  return { snapshot: { ...snapshot, countsLikesOnly: header.formatVersion === 1 }, weights, served };
}
