import { InputError } from '@halfstep/errors';
import { compareUserScores, type Comparison } from '@halfstep/evaluation';
import { hasUserScores, readUserScores } from './user-scores.ts';
import type { VersionStore } from './version-store.ts';

/** Pairs two versions by user, each with the scores that it got on its own night's test rows. */
export async function compareVersions(
  store: VersionStore,
  ids: readonly [string, string],
): Promise<Comparison> {
  const [first, second] = ids.map((id) => store.modelFolder(store.get(id).id));
  const remedy = `Compare them on rows that neither was trained on: halfstep evaluate ${first} ROWS --against ${second}`;
  for (const id of ids.filter((each) => !hasUserScores(store, each))) {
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
