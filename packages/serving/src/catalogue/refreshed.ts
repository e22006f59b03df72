import { createHash } from 'node:crypto';
import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import {
  asidePath,
  checkSteadily,
  openBundle,
  writeBundle,
  type BundleKind,
  type BundleParts,
} from '@halfstep/storage';
import { z } from 'zod';
import type { ServedModel } from '../served-model.ts';
import { readOffering, storeOffering, type Offering } from './catalogue-files.ts';

const REFRESHED: BundleKind = { noun: 'catalogue', version: 1, mainTable: 'offering-items' };

/** Tells one refresh's folder from the next. Undefined if there is none. */
export function refreshStamp(folder: string): string | undefined {
  const found = statSync(join(folder, 'catalogue.json'), { throwIfNoEntry: false });
  return found && `${found.ino}-${found.mtimeMs}`;
}

/** Keeps a model's offering as it was read again. The folder stays as it is if it holds the same, and is whole. */
export async function saveRefreshed(
  { base }: ServedModel,
  { catalogue, rules }: Offering,
  folder: string,
  signal?: AbortSignal,
): Promise<void> {
  const parts = storeOffering({ catalogue, rules }, base.items);
  const digest = digestOf(parts);
  const isKept = async (): Promise<boolean> => {
    const bundle = await openBundle(REFRESHED, folder);
    await readOffering(bundle, base.items);
    return bundle.content(z.object({ digest: z.string() })).digest === digest;
  };
  if (await isKept().catch(() => false)) return;
  await writeBundle(
    REFRESHED,
    folder,
    { ...parts, content: { ...parts.content, digest } },
    { overwrite: true, signal },
  );
}

/** The model with the offering of its last refresh, if it has had one. */
export async function withRefreshed(model: ServedModel, folder: string): Promise<ServedModel> {
  let offering: Offering | undefined;
  await checkSteadily(folder, async () => {
    // While it is replaced, it is aside for an instant, and may be back by the time that is looked at.
    if ([folder, asidePath(folder), folder].some((path) => existsSync(path)))
      offering = await readOffering(await openBundle(REFRESHED, folder), model.base.items);
  });
  return offering ? model.with({ catalogue: offering.catalogue, rules: offering.rules }) : model;
}

function digestOf({ content, tables }: BundleParts): string {
  const hash = createHash('sha256').update(JSON.stringify(content));
  for (const column of Object.values(tables).flatMap((table) => Object.values(table))) {
    const pieces =
      'offsets' in column
        ? [column.offsets, column.bytes]
        : ('width' in column ? column.values : column).slices();
    for (const piece of pieces) hash.update(piece);
  }
  return hash.digest('hex');
}
