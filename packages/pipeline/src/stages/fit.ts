import {
  buildRatingMatrix,
  checkFitSize,
  resolveParams,
  Trainer,
  type AlsModel,
  type AlsParams,
  type AlsSettings,
} from '@halfstep/als';
import { InputError } from '@halfstep/errors';
import type { Session } from '@halfstep/executor';
import { encodeInteractions } from '@halfstep/interactions';
import type { FitCounts } from '../records/events.ts';
import type { Rows } from './rows.ts';
import { report, warn, type Run } from './run.ts';

/** Rating blocks in a session's store, ready for any number of fits. */
export interface LoadedBlocks {
  readonly trainer: Trainer;
  readonly counts: FitCounts;
}

/** Whether the model is implicit follows from the rows as loaded, not from the weights that cleaning gave them. */
export function paramsFor(settings: AlsSettings, rows: Rows, loaded: Rows): AlsParams {
  return resolveParams(settings, { rowCount: rows.rowCount, hasRating: loaded.hasRating });
}

export async function loadBlocks(session: Session, rows: Rows, params: AlsParams): Promise<LoadedBlocks> {
  // The rows alone may be too many, and then there is no room even to count their users.
  checkFitSize({ interactions: rows.rowCount, users: 0, items: 0 }, params);
  const encoded =
    'encoded' in rows
      ? rows.encoded
      : await encodeInteractions(rows, { withTime: params.duplicates === 'latest' });
  const size = { users: encoded.users.size, items: encoded.items.size };
  checkFitSize({ interactions: rows.rowCount, ...size }, params);
  const matrix = buildRatingMatrix(encoded, params.duplicates);
  const counts = { interactions: matrix.columns.length, ...size, repeatedRows: matrix.repeatedRows };
  return { trainer: new Trainer(session, matrix, params), counts };
}

/** A fit that reports its progress and keeps checkpoints. */
export async function fitAls(
  run: Run,
  rows: Rows,
  params: AlsParams,
  warmStart?: AlsModel,
): Promise<AlsModel> {
  const { trainer, counts } = await loadBlocks(run.session, rows, params);
  report(run, { params, counts });
  const options = { checkpointFolder: run.home.checkpoints, onEvent: run.emit };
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
