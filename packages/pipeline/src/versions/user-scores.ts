import { existsSync } from 'node:fs';

import type { UserScores } from '@halfstep/evaluation';
import { IdDictionary } from '@halfstep/interactions';
import { PagedMatrix } from '@halfstep/resources';
import { openBundle, writeBundle } from '@halfstep/storage';
import { z } from 'zod';
import type { VersionStore } from './version-store.ts';

const SCORES = { noun: 'scores', version: 1 };
const contentSchema = z.object({
  users: z.int(),
  tables: z.array(z.object({ metrics: z.array(z.string()), width: z.int().min(1) })),
});

/** Keeps each test user's scores with a version, so that it can be compared with another when the rows are gone. */
export function keepUserScores(
  store: VersionStore,
  id: string,
  { users, tables }: UserScores,
): Promise<void> {
  const content = { users: users.size, tables: tables.map(({ metrics, width }) => ({ metrics, width })) };
  const columns = tables.map(({ terms, width }, at) => [`terms${at}`, PagedMatrix.of(terms, width)]);
  const parts = { content, tables: { users: { id: users, ...Object.fromEntries(columns) } } };
  return writeBundle(SCORES, store.fileOf(id, SCORES.noun), parts, { overwrite: true });
}

export function hasUserScores(store: VersionStore, id: string): boolean {
  return existsSync(store.fileOf(id, SCORES.noun));
}

export async function readUserScores(store: VersionStore, id: string): Promise<UserScores> {
  const bundle = await openBundle(SCORES, store.fileOf(id, SCORES.noun));
  const { users, tables } = bundle.content(contentSchema);
  const file = await bundle.table('users', users);
  return {
    users: new IdDictionary(...file.text('id')),
    tables: tables.map((table, at) => ({
      ...table,
      terms: file.vectors(`terms${at}`, table.width).slice(0, users),
    })),
  };
}
