import { Labels, type AlsModel, type ModelAnnex, type StoredAnnex } from '@halfstep/als';
import { IdDictionary } from '@halfstep/data';
import { InputError } from '@halfstep/errors';
import type { Block, Column } from '@halfstep/executor';
import { z } from 'zod';
import { FirstStage, type Attachments } from './first-stage.ts';
import { TwoStageModel } from './model.ts';
import { rankerSchema } from './settings.ts';
import type { SnapshotBlocks } from './snapshot.ts';

/** Rises with any change to what a feature means, as stored weights are only good for the same features. */
const FORMAT_VERSION = 1;

const count = z.int().min(0);
const names = z.array(z.string());
const profile = z.object({ dense: names, sparse: names, crossed: z.array(count) });

const contentSchema = z.object({
  formatVersion: z.int(),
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
  /** The columns of the blocks, which lie end to end in two files: floats in one, and the rest in the other. */
  columns: z.array(z.tuple([z.string(), z.string(), z.enum(['float', 'int', 'byte']), count])),
});

type Content = z.output<typeof contentSchema>;

/** What a two-stage model adds to the folder of its ALS model. */
export function annexOf({ stage, weights, served }: TwoStageModel): ModelAnnex {
  const { plan, catalogue, blocks } = stage.snapshot;
  const stored = Object.entries(blocks as unknown as Record<string, Block | undefined>).flatMap(
    ([block, columns]) =>
      Object.entries(columns ?? {}).map(([name, values]) => ({ block, name, values, type: typeOf(values) })),
  );
  const joined = <T extends Int32Array | Float32Array>(
    Type: new (length: number) => T,
    isFloat: boolean,
  ): T => {
    const parts = stored.filter(({ type }) => (type === 'float') === isFloat).map(({ values }) => values);
    const whole = new Type(parts.reduce((sum, part) => sum + part.length, 0));
    parts.reduce((start, part) => (whole.set(part, start), start + part.length), 0);
    return whole;
  };
  const columns = stored.map(({ block, name, type, values }) => [block, name, type, values.length]);
  return {
    content: { formatVersion: FORMAT_VERSION, served, itemCount: catalogue.ids.size, plan, weights, columns },
    tables: {
      catalogue: { id: catalogue.ids, ...(catalogue.labels && { label: catalogue.labels }) },
      'ranker-ints': { value: joined(Int32Array, false) },
      'ranker-floats': { value: joined(Float32Array, true) },
    },
  };
}

export async function fromAnnex(
  als: AlsModel,
  annex: StoredAnnex,
  attachments?: Attachments,
): Promise<TwoStageModel> {
  const { served, itemCount, plan, weights, columns } = contentOf(annex);
  const lengthOf = (isFloat: boolean): number =>
    columns.reduce((sum, [, , type, length]) => sum + ((type === 'float') === isFloat ? length : 0), 0);
  const [items, ints, floats] = await Promise.all([
    annex.table('catalogue', itemCount),
    annex.table('ranker-ints', lengthOf(false)),
    annex.table('ranker-floats', lengthOf(true)),
  ]);
  const rest: Record<'int' | 'float', Column> = { int: ints.ints('value'), float: floats.floats('value') };
  const blocks = new Map<string, Block>();
  for (const [block, name, type, length] of columns) {
    const file = type === 'float' ? type : 'int';
    const values = rest[file].subarray(0, length);
    rest[file] = rest[file].subarray(length);
    blocks.set(block, { ...blocks.get(block), [name]: type === 'byte' ? Uint8Array.from(values) : values });
  }
  if (blocks.get('known')?.eligible?.length !== itemCount || ![...plan.sources, 'ranker'].includes(served))
    throw annex.damaged('its ranker does not match its files');
  const { offsets, bytes } = items.text('id');
  const catalogue = {
    ids: new IdDictionary(offsets, bytes),
    labels: items.has('label') ? new Labels(items.text('label')) : undefined,
  };
  const snapshot = { plan, als, catalogue, blocks: Object.fromEntries(blocks) as unknown as SnapshotBlocks };
  return new TwoStageModel(new FirstStage(snapshot, attachments), weights, served);
}

function contentOf({ content, damaged }: StoredAnnex): Content {
  const version = (content as Partial<Content> | null)?.formatVersion;
  if (typeof version === 'number' && version > FORMAT_VERSION) {
    throw new InputError(
      'NEWER_FORMAT',
      `The model's ranker has format version ${version}, which is newer than this halfstep reads (up to ${FORMAT_VERSION}). Upgrade halfstep.`,
    );
  }
  const parsed = contentSchema.safeParse(content);
  if (parsed.success) return parsed.data;
  const [{ path, message }] = parsed.error.issues;
  throw damaged(`model.json has a bad "${['ranker', ...path].join('.')}" (${message})`);
}

function typeOf(column: Column): 'float' | 'int' | 'byte' {
  return column instanceof Int32Array ? 'int' : column instanceof Uint8Array ? 'byte' : 'float';
}
