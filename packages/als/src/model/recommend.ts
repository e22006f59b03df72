import type { Session } from '@halfstep/executor';
import { loadKernel, type CandidateIndex } from '@halfstep/kernel';
import { transpose, searchTop, type TopBatch } from '@halfstep/search';
import type { SideName } from '../fit/partition.ts';
import { perModel, type AlsModel } from './model.ts';

export interface TopOptions {
  /** Keep the pairs that the model was trained on. */
  readonly includeSeen?: boolean;
  /** A byte for each candidate; 0 leaves it out, and the next best takes its place. */
  readonly allowed?: Uint8Array;
  readonly session?: Session;
}

const wholeIndex = {
  users: perModel((model) => loadKernel().indexCandidates(model.users.factors, model.width)),
  items: perModel((model) => loadKernel().indexCandidates(model.items.factors, model.width)),
};
const usersByItem = perModel((model) => transpose(model.history, model.items.ids.size));

export function candidatesOf(
  model: AlsModel,
  side: SideName,
  allowed: Uint8Array | undefined,
): CandidateIndex {
  return allowed
    ? loadKernel().indexCandidates(model[side].factors, model.width, allowed)
    : wholeIndex[side](model);
}

/** The best `k` of the other side for each of these rows of `side`. */
export function recommendRows(
  model: AlsModel,
  side: SideName,
  rows: Int32Array,
  k: number,
  options: TopOptions = {},
): AsyncGenerator<TopBatch> {
  const candidates = candidatesOf(model, side === 'users' ? 'items' : 'users', options.allowed);
  const exclude = options.includeSeen ? undefined : side === 'users' ? model.history : usersByItem(model);
  return searchTop(
    { vectors: model[side].factors, queries: rows, width: model.width, candidates, k, exclude },
    options.session,
  );
}
