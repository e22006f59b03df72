import { createHash } from 'node:crypto';
import { readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { Interactions } from '@halfstep/data';
import type { Trial } from '@halfstep/evaluation';
import { z } from 'zod';
import { writeJsonFile } from './home.ts';

type Scored = Pick<Trial, 'params' | 'score'>;

const fileSchema = z.object({
  format: z.literal('halfstep-search'),
  formatVersion: z.literal(1),
  trials: z.array(z.object({ params: z.record(z.string(), z.unknown()), score: z.number() })),
});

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
export async function readTrials(path: string): Promise<Scored[]> {
  try {
    return fileSchema.parse(JSON.parse(await readFile(path, 'utf8'))).trials;
  } catch {
    return [];
  }
}

export function writeTrials(path: string, trials: readonly Scored[]): void {
  writeJsonFile(path, { format: 'halfstep-search', formatVersion: 1, trials });
}

export async function removeTrials(path: string): Promise<void> {
  await rm(path, { force: true }).catch(() => undefined);
}
