import { join } from 'node:path';
import { writeJson } from './json-files.ts';
import { halfstep, HERE, type JobEvent } from './library.ts';

export const RATINGS = { source: '../inputs/ratings.csv', userLabelCol: 'login', itemLabelCol: 'title' };

/** A two-stage job with every source, and every kind of column on its profiles. */
export const TWO_STAGE = {
  interactions: '../inputs/loans.csv',
  users: {
    source: '../inputs/readers.csv',
    labelCol: 'login',
    text: ['bio'],
    categorical: ['shelf'],
    numeric: ['age'],
  },
  items: {
    source: '../inputs/books.csv',
    labelCol: 'title',
    text: ['about'],
    categorical: ['shelf'],
    list: ['tags'],
    numeric: ['price'],
    time: ['printed'],
    boolean: ['in_stock'],
    where: 'in_stock',
  },
  als: { rank: 3, maxIter: 3, alpha: 4 },
  ranker: {
    candidates: 15,
    recent: 4,
    neighbours: 10,
    curators: ['r1', 'r2'],
    word2vec: { vectorSize: 4, minCount: 2 },
    regParam: 0.002,
  },
};

/** A job that a fixture needs is kept in it, so that a later recorder's jobs may differ. */
export function writeJob(folder: string, name: string, job: object): string {
  const path = join(folder, `${name}.json`);
  writeJson(path, job);
  return path;
}

/** Stops a job at the first event that fits, as a user's interrupt would. */
export async function interrupt(
  job: string,
  home: string,
  isTime: (event: JobEvent) => boolean,
): Promise<void> {
  const stop = new AbortController();
  const onProgress = (event: JobEvent): void => void (isTime(event) && stop.abort());
  try {
    await halfstep.submit(job, { ...HERE, home, signal: stop.signal, onProgress });
  } catch (error) {
    if (error === stop.signal.reason) return;
    throw error;
  }
  throw new Error(`${job} ended before it could be interrupted.`);
}
