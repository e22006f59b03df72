import { HalfstepError } from '@halfstep/errors';
import { IdDictionary, Labels } from '@halfstep/interactions';
import type { PagedMatrix } from '@halfstep/resources';
import {
  checkBundleDestination,
  openBundle,
  writeBundle,
  type ArrowFile,
  type Bundle,
  type BundleKind,
  type WriteOptions,
} from '@halfstep/storage';
import { checkFolderSpares } from '@halfstep/tables';
import type { Model, Vocabulary } from './model.ts';

/**
 * Version 2 adds a checksum for each page, and what would otherwise take a pass over every history. Version 3 adds
 * the rules, the items table and the rating transform, which an older reader would silently pass over.
 */
const MODEL: BundleKind = { noun: 'model', version: 3, sealsPages: true };

export async function checkModelDestination(folder: string, options: WriteOptions): Promise<void> {
  await checkFolderSpares(folder);
  await checkBundleDestination(MODEL, folder, options);
}

export async function saveModel(model: Model, folder: string, options: WriteOptions = {}): Promise<void> {
  const { vectors } = model;
  if (vectors && !(allFinite(vectors.users.factors) && allFinite(vectors.items.factors)))
    throw new HalfstepError(
      'NOT_FINITE',
      `The model holds NaN or infinite factors, so it was not written to ${folder}.`,
    );
  await checkFolderSpares(folder);
  await writeBundle(MODEL, folder, model.stored(), options);
}

export function openModelFolder(folder: string): Promise<Bundle> {
  return openBundle(MODEL, folder);
}

export function readVocabulary(file: ArrowFile): Vocabulary {
  return {
    ids: new IdDictionary(...file.text('id')),
    labels: file.has('label') ? new Labels(...file.text('label')) : undefined,
  };
}

function allFinite({ values }: PagedMatrix): boolean {
  for (const slice of values.slices()) if (!hasFiniteSum(slice)) return false;
  return true;
}

function hasFiniteSum(values: Float32Array): boolean {
  let sum = 0;
  // float64 cannot overflow on float32 terms, so only a bad term spoils the sum.
  for (let at = 0; at < values.length; at++) sum += values[at];
  return Number.isFinite(sum);
}
