import { IdDictionary } from '@halfstep/data';
import { HalfstepError } from '@halfstep/errors';
import { accumulate, rowLengths } from '@halfstep/search';
import { z } from 'zod';
import { alsSchema, resolveParams } from '../params.ts';
import type { ArrowFile, StoredTable } from '../storage/arrow-file.ts';
import {
  checkDestination,
  openBundle,
  writeBundle,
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
  columns: z.object({ userCol: z.string(), itemCol: z.string() }).optional(),
});

const MODEL: BundleKind<z.output<typeof contentSchema>> = {
  noun: 'model',
  version: 1,
  content: contentSchema,
};

export function checkModelDestination(folder: string, options: WriteOptions): Promise<void> {
  return checkDestination(MODEL, folder, options);
}

export async function saveModel(model: AlsModel, folder: string, options: WriteOptions = {}): Promise<void> {
  const { params, users, items, history, meanRating, columns, width } = model;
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
  };
  await writeBundle(MODEL, folder, { content: { params, counts, meanRating, columns }, tables }, options);
}

export async function loadModel(folder: string): Promise<AlsModel> {
  const bundle = await openBundle(MODEL, folder);
  const { counts, meanRating, columns } = bundle.content;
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
