import { checkFolderSpares, IdDictionary } from '@halfstep/data';
import { HalfstepError } from '@halfstep/errors';
import { accumulate, rowLengths } from '@halfstep/search';
import { z } from 'zod';
import { alsSchema, resolveParams } from '../params.ts';
import type { ArrowFile, StoredTable } from '../storage/arrow-file.ts';
import {
  checkDestination,
  openBundle,
  writeBundle,
  type Bundle,
  type BundleKind,
  type WriteOptions,
} from '../storage/bundle.ts';
import { Labels } from './labels.ts';
import { AlsModel, modelWidth, type ModelSide } from './model.ts';

const count = z.int().min(0);
const contentSchema = z.object({
  params: alsSchema,
  counts: z.object({ users: count, items: count, interactions: count }),
  meanRating: z.number(),
  lacksSettings: z.boolean().optional(),
  columns: z.object({ userCol: z.string(), itemCol: z.string() }).optional(),
  ranker: z.unknown().optional(),
});

/** What a second stage keeps in the same folder: `ranker` in model.json, and tables of its own. */
export interface ModelAnnex {
  readonly content: unknown;
  readonly tables: Readonly<Record<string, StoredTable>>;
}

export type StoredAnnex = Bundle<unknown>;

const MODEL: BundleKind<z.output<typeof contentSchema>> = {
  noun: 'model',
  version: 1,
  content: contentSchema,
};

export async function checkModelDestination(folder: string, options: WriteOptions): Promise<void> {
  await checkFolderSpares(folder);
  await checkDestination(MODEL, folder, options);
}

export async function saveModel(
  model: AlsModel,
  folder: string,
  options: WriteOptions = {},
  annex?: ModelAnnex,
): Promise<void> {
  const { params, users, items, history, meanRating, lacksSettings, columns, width } = model;
  if (!allFinite(users.factors) || !allFinite(items.factors)) {
    throw new HalfstepError(
      'NOT_FINITE',
      `The model holds NaN or infinite factors, so it was not written to ${folder}.`,
    );
  }
  const sideTable = ({ ids, factors, labels }: ModelSide): StoredTable => ({
    id: ids,
    features: { width, values: factors },
    ...(labels && { label: labels }),
  });
  const counts = { users: users.ids.size, items: items.ids.size, interactions: history.columns.length };
  const tables = {
    users: { ...sideTable(users), historyLength: rowLengths(history.offsets) },
    items: sideTable(items),
    history: { itemRow: history.columns, rating: history.ratings },
    ...annex?.tables,
  };
  const content = { params, counts, meanRating, lacksSettings, columns, ranker: annex?.content };
  await checkFolderSpares(folder);
  await writeBundle(MODEL, folder, { content, tables }, options);
}

export async function loadModel(folder: string): Promise<AlsModel> {
  return (await openModel(folder)).model;
}

export async function openModel(folder: string): Promise<{ model: AlsModel; annex?: StoredAnnex }> {
  const bundle = await openBundle(MODEL, folder);
  const { ranker } = bundle.content;
  return {
    model: await modelIn(bundle),
    annex: ranker === undefined ? undefined : { ...bundle, content: ranker },
  };
}

async function modelIn(bundle: Bundle<z.output<typeof contentSchema>>): Promise<AlsModel> {
  const { counts, meanRating, lacksSettings, columns } = bundle.content;
  const params = resolveParams(bundle.content.params, { rowCount: counts.interactions, hasRating: true });
  const [users, items, history] = await Promise.all([
    bundle.table('users', counts.users),
    bundle.table('items', counts.items),
    bundle.table('history', counts.interactions),
  ]);
  const side = (file: ArrowFile): ModelSide => {
    const { offsets, bytes } = file.text('id');
    const labels = file.has('label') ? new Labels(file.text('label')) : undefined;
    return {
      ids: new IdDictionary(offsets, bytes),
      factors: file.vectors('features', modelWidth(params)),
      labels,
    };
  };
  try {
    const offsets = new Int32Array(counts.users + 1);
    offsets.set(users.ints('historyLength'), 1);
    const ratings = {
      offsets: accumulate(offsets),
      columns: history.ints('itemRow'),
      ratings: history.floats('rating'),
    };
    return new AlsModel({
      params,
      users: side(users),
      items: side(items),
      history: ratings,
      meanRating,
      lacksSettings,
      columns,
    });
  } catch (error) {
    throw error instanceof RangeError
      ? bundle.damaged(`model.json does not match its files, as ${error.message}`)
      : error;
  }
}

function allFinite(values: Float32Array): boolean {
  let sum = 0;
  // float64 cannot overflow on float32 terms, so only a bad term spoils the sum.
  for (let at = 0; at < values.length; at++) sum += values[at];
  return Number.isFinite(sum);
}
