import {
  checkFitSize,
  resolveParams,
  Trainer,
  type AlsModel,
  type AlsParams,
  type AlsSettings,
  type FitSize,
} from '@halfstep/als';
import { InputError } from '@halfstep/errors';
import {
  encodeInteractions,
  sortRatings,
  type EncodedInteractions,
  type RatingMatrix,
} from '@halfstep/interactions';
import type { Model } from '@halfstep/model';
import { requireDisk } from '@halfstep/resources';
import type { FitCounts } from '../records/events.ts';
import type { Rows } from './rows.ts';
import { report, warn, type Run } from './run.ts';

/** Rating blocks in a session's store, ready for any number of fits. */
export interface LoadedBlocks {
  readonly trainer: Trainer;
  readonly counts: FitCounts;
  readonly size: FitSize;
  /** The sorted ratings, which become the history of each model that is fitted. */
  readonly matrix: RatingMatrix;
}

/** Whether the model is implicit follows from the rows as loaded, not from the weights that cleaning gave them. */
export function paramsFor(settings: AlsSettings, rows: Rows, loaded: Rows): AlsParams {
  return resolveParams(settings, { rowCount: rows.rowCount, hasRating: loaded.hasRating });
}

/** Rows that were encoded as they were loaded are spent afterwards. */
export async function loadBlocks(
  { session, modelFolders, progress: onProgress }: Run,
  rows: Rows,
  params: AlsParams,
): Promise<LoadedBlocks> {
  const { duplicates } = params;
  const encoded =
    'encoded' in rows
      ? rows.encoded
      : await encodeInteractions(rows, { withTime: duplicates === 'latest', onProgress });
  try {
    const { user, item, rating, time } = encoded;
    const size = fitSizeOf(encoded);
    const spilled = [user, item, rating, time].reduce((sum, column) => sum + (column?.spilledBytes ?? 0), 0);
    const { dataBytes, modelBytes } = checkFitSize(size, params, spilled);
    for (const path of modelFolders) checkModelFits(modelBytes, path);
    await rows.workspace.yieldMemory(dataBytes);
    const matrix = await sortRatings(encoded, { duplicates, session, onProgress });
    const counts = {
      interactions: matrix.rows.entryCount,
      users: matrix.users.size,
      items: matrix.items.size,
      repeatedRows: matrix.repeatedRows,
    };
    return { trainer: new Trainer(session, matrix, params), counts, matrix, size };
  } finally {
    encoded.release();
  }
}

export function fitSizeOf({ users, items, user, rating, time }: EncodedInteractions): FitSize {
  return {
    interactions: user.length,
    users: users.size,
    items: items.size,
    idBytes: users.bytes.length + items.bytes.length,
    ratingsVary: rating.constant === undefined,
    hasTime: time !== undefined,
  };
}

export function checkModelFits(bytes: number, path: string): void {
  requireDisk(bytes, 'The model', { path, remedy: 'Free some space or choose another place' });
}

/** Frees a model that was fitted only to be scored. Others may go on using its history. */
export function releaseModel({ vectors, history }: Model, { keepsHistory = false } = {}): void {
  for (const side of vectors ? [vectors.users, vectors.items] : []) side.factors.values.release();
  if (!keepsHistory) (vectors?.history ?? history).release();
}

/** A fit that reports its progress and keeps checkpoints. */
export async function fitAls(
  run: Run,
  rows: Rows,
  params: AlsParams,
  warmStart?: AlsModel,
): Promise<AlsModel> {
  const { trainer, counts } = await loadBlocks(run, rows, params);
  report(run, { params, counts });
  const options = { checkpointFolder: run.home.checkpoints, onEvent: run.emit, onProgress: run.progress };
  try {
    return (await trainer.fit(params, { ...options, warmStart })).model;
  } catch (error) {
    if (!run.release?.mayStartCold || !(error instanceof InputError) || error.code !== 'BAD_WARM_START')
      throw error;
    warn(run, `${error.message.split('. ')[0]}, so the fit starts cold.`);
    report(run, { warmStart: undefined });
    return (await trainer.fit(params, options)).model;
  } finally {
    await trainer.release();
  }
}
