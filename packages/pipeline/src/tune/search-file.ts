import { createHash } from 'node:crypto';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { Interval, Trial } from '@halfstep/evaluation';
import type { Interactions } from '@halfstep/interactions';
import { StoredFormat } from '@halfstep/storage';
import { z } from 'zod';
import { intervalSchema } from '../records/interval-schema.ts';

type Scored = Pick<Trial, 'params' | 'score'> & { readonly interval?: Interval };

const scored = z.object({
  params: z.record(z.string(), z.unknown()),
  score: z.number(),
  interval: intervalSchema.optional(),
});
const SEARCH = new StoredFormat('halfstep-search', 1, z.object({ trials: z.array(scored).readonly() }));

/** The finished trials of one search, named by a fingerprint of its rows and of all that shapes a score. */
export async function searchFileFor(folder: string, rows: Interactions, settings: unknown): Promise<string> {
  const columns = `"user", item, rating${rows.hasTime ? ', "time"' : ''}${rows.hasEvent ? ', event' : ''}`;
  const [{ digest }] = await rows.workspace.rows<{ digest: string }>(
    `SELECT sum(hash(${columns}))::VARCHAR AS digest FROM ${rows.table}`,
  );
  const hash = createHash('sha256').update(JSON.stringify([rows.rowCount, digest, settings]));
  return join(folder, `${hash.digest('hex').slice(0, 32)}.json`);
}

/** A file that cannot be read only costs its trials being run again. */
export function readTrials(path: string): readonly Scored[] {
  try {
    return SEARCH.read(path)?.trials ?? [];
  } catch {
    return [];
  }
}

export function writeTrials(path: string, trials: readonly Scored[]): void {
  SEARCH.write(path, { trials });
}

export async function removeTrials(path: string): Promise<void> {
  await rm(path, { force: true }).catch(() => undefined);
}
