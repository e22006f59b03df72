import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import { SeededRandom } from '../../kernel/src/index.ts';
import { ALS, type ALSModel, type ALSOptions, type FitOptions } from '../src/index.ts';

export type Row = { user: string | number; item: string | number; rating: number };

export const toRows = (triples: number[][]): Row[] =>
  triples.map(([user, item, rating]) => ({ user, item, rating }));

/** Ratings from 1 to 5 with four planted tastes, and a mix of short and long rows. */
export function tasteRows({ users = 120, items = 80, seed = 1 } = {}): Row[] {
  const random = new SeededRandom(seed);
  const rows: Row[] = [];
  for (let user = 0; user < users; user++) {
    const activity = random.logNormal(0.3, 0.6);
    for (let item = 0; item < items; item++) {
      const likes = user % 4 === item % 4;
      if (item === user % items || random.chance(activity * (likes ? 1.5 : 0.3)))
        rows.push({ user: `u${user}`, item: `i${item}`, rating: (likes ? 4 : 1) + random.between(0, 1) });
    }
  }
  return rows;
}

export function useFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'halfstep-sdk-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return (name: string) => join(folder, name);
}

export function fit(rows: Row[], options: ALSOptions, run: FitOptions = {}): Promise<ALSModel> {
  return new ALS({ checkpointInterval: -1, ...options }).fit(rows, { master: 'local[1]', ...run });
}

export const bitsOf = (model: ALSModel): string =>
  [...model.userFactors, ...model.itemFactors]
    .map(({ id, features }) => `${id} ${Buffer.from(features.slice().buffer).toString('hex')}`)
    .join('\n');
