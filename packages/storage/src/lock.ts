import { randomBytes } from 'node:crypto';
import { existsSync, linkSync, mkdirSync, realpathSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, join } from 'node:path';
import type * as DuckDB from '@duckdb/node-api';
import { explainFileError, messageOf } from '@halfstep/errors';

export type Unlock = () => void;

/** The system's lock belongs to a process, so it does not keep two callers in one process apart. */
const heldHere = new Set<string>();

/**
 * Takes the operating system's lock on a file, or returns undefined if it is held. Such a lock ends with its
 * process however that dies, so none is ever stale. Node offers none, but DuckDB takes one on a database it opens.
 */
export async function tryLock(given: string): Promise<Unlock | undefined> {
  try {
    mkdirSync(dirname(given), { recursive: true });
    const path = join(realpathSync(dirname(given)), basename(given));
    if (heldHere.has(path)) return undefined;
    heldHere.add(path);
    const database = await openOrCreate(path).catch((error: unknown) => {
      heldHere.delete(path);
      throw error;
    });
    return () => {
      database.closeSync();
      heldHere.delete(path);
    };
  } catch (error) {
    if (/Conflicting lock|Resource temporarily unavailable/.test(messageOf(error))) return undefined;
    throw explainFileError(error, `take the lock ${given} (set by --home)`);
  }
}

async function openOrCreate(path: string): Promise<DuckDB.DuckDBInstance> {
  const { DuckDBInstance } = createRequire(import.meta.url)('@duckdb/node-api') as typeof DuckDB;
  const open = (file: string): Promise<DuckDB.DuckDBInstance> =>
    DuckDBInstance.create(file, { threads: '1' });
  if (!existsSync(path)) {
    // Made aside, because a file left half-made by a crash could never be opened.
    const staged = `${path}.${randomBytes(4).toString('hex')}.tmp`;
    (await open(staged)).closeSync();
    try {
      linkSync(staged, path);
    } catch (error) {
      if (!existsSync(path)) throw error;
    } finally {
      rmSync(staged, { force: true });
    }
  }
  return open(path);
}
