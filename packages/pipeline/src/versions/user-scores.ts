import { existsSync } from 'node:fs';
import { InputError, quoteValue } from '@halfstep/errors';
import { compareUserScores, type Comparison, type UserScores } from '@halfstep/evaluation';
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

/** Pairs two versions by user, each with the scores that it got on its own night's test rows. */
export async function compareVersions(
  store: VersionStore,
  ids: readonly [string, string],
): Promise<Comparison> {
  for (const id of ids.filter((each) => !store.find(each))) {
    const message = `${store.name} has no version ${quoteValue(id)}. See its versions with halfstep models show ${store.name}.`;
    throw new InputError('UNKNOWN_VERSION', message);
  }
  const [first, second] = ids.map((id) => store.modelFolder(id));
  const remedy = `Compare them on rows that neither was trained on: halfstep evaluate ${first} ROWS --against ${second}`;
  for (const id of ids.filter((each) => !existsSync(store.fileOf(each, SCORES.noun)))) {
    const message = `Version ${id} kept no scores of its users, as its job had no evaluate, or an earlier halfstep made it. ${remedy}`;
    throw new InputError('NOTHING_TO_SCORE', message);
  }
  const comparison = compareUserScores(
    await readUserScores(store, ids[0]),
    await readUserScores(store, ids[1]),
  );
  if (Object.keys(comparison.first.metrics).length > 0) return comparison;
  throw new InputError(
    'NOTHING_TO_SCORE',
    `No user was scored by the same metric in both versions. ${remedy}`,
  );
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
