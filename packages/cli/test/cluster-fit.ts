import { submit } from '@halfstep/sdk';
import { expect } from 'vitest';
import type { Rig } from './cluster-rig.ts';

export const als = { implicitPrefs: true, rank: 8, numBlocks: 6, maxIter: 12, checkpointInterval: 3 };
export const data = { rows: 20_000, users: 3000, items: 500, seed: 1 };
export const until = (read) => expect.poll(read, { timeout: 60_000, interval: 50 });

/** The driver is this process, so a fault strikes at an exact event and the fit cannot slip past it. */
export async function fitOn(rig: Rig, master: string, onEvent = () => undefined, settings = {}) {
  const events = [];
  await submit(
    { interactions: rig.path('ratings.csv'), als: { ...als, ...settings } },
    {
      ...{ master, home: rig.path('home'), out: rig.path('model'), overwrite: true },
      onWarning: () => undefined,
      onProgress: (event) => (events.push(event), onEvent(event)),
    },
  );
  return { digest: rig.digest('model'), of: (type) => events.filter((event) => event.type === type) };
}

export function once(matches, strike) {
  let struck = false;
  return (event) => {
    if (struck || !matches(event)) return;
    struck = true;
    strike(event);
  };
}

export const afterIteration = (number, strike) =>
  once(({ type, iteration }) => type === 'iteration' && iteration === number, strike);
