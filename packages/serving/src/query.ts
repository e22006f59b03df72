import { InputError } from '@halfstep/errors';
import { rowOf, type SparseRows } from '@halfstep/kernel';
import { withEvents, type UserEvent } from './events.ts';
import type { ListOptions } from './list-options.ts';
import { findRow, listSome, unknownError } from './lookup.ts';
import type { ServedModel } from './served-model.ts';

/** Whom a list is for. With neither a user nor events it is for a visitor, who gets the most popular items. */
export interface Query {
  /** An id or a label. */
  readonly user?: string;
  /** What they did that the model was not trained on, oldest first unless they have times. */
  readonly events?: readonly UserEvent[];
  /** Stands in the answer's `user` column. Queries that have the same there get one list. */
  readonly key?: string;
}

export interface QueryOptions extends ListOptions {
  /** What someone gets of whom the model knows nothing: an error (the default), no list, or the most popular items. */
  readonly coldUsers?: 'error' | 'skip' | 'popular';
}

interface Asker {
  readonly id: string;
  readonly label?: string | null;
}

/** A user whom the model does not know. */
export interface ColdUser extends Asker {
  /** Rows of the model's items. */
  readonly seen?: readonly number[];
}

/** Consecutive queries that one search answers. */
export type Part =
  | { readonly kind: 'known'; readonly users: Int32Array; readonly askers?: readonly Asker[] }
  | { readonly kind: 'popular'; readonly users: Iterable<ColdUser> }
  | {
      readonly kind: 'history';
      readonly asker: Asker;
      readonly history: Required<SparseRows>;
      readonly latest?: Int32Array;
      readonly user?: number;
    };

/** Decides how each query is answered, and refuses those that cannot be before any is. */
export function planQueries(model: ServedModel, queries: readonly Query[], options: QueryOptions): Part[] {
  const { coldUsers = 'error', onWarning } = options;
  const canFallBack = model.history.entryCount > 0;
  const refusesCold = coldUsers === 'error' || (coldUsers === 'popular' && !canFallBack);
  const outcome = coldUsers === 'skip' ? 'there is no list' : 'the list is of popular items';
  const parts: (Part | { rows: number[]; askers: Asker[] })[] = [];
  const [answered, cold] = [new Set<string>(), [] as string[]];
  for (const { user, events = [], key } of queries) {
    const row = user === undefined ? -1 : findRow(model.users, 'user', user);
    const id =
      key ?? (row < 0 ? (user ?? (events.length > 0 ? 'history' : 'visitor')) : model.users.ids.id(row));
    if (answered.has(id)) continue;
    answered.add(id);
    if (events.length > 0 && !model.topForHistory) throw lacksSettings();
    const asker = { id, label: model.users.labels?.get(row) };
    const {
      history,
      latest,
      unknown = [],
    } = events.length > 0 ? withEvents(model, row, events, onWarning) : {};
    const last = parts.at(-1);
    if (history && row < 0 && canFallBack && saysNothing(model, history)) {
      onWarning?.(
        'The history tells nothing of a taste, as its events have no weight left or its items are like no other. The list is of popular items.',
      );
      parts.push({ kind: 'popular', users: [{ ...asker, seen: [...new Set(history.columns)] }] });
    } else if (history)
      parts.push({ kind: 'history', asker, history, latest, user: row < 0 ? undefined : row });
    else if (row >= 0 && last && 'rows' in last) {
      last.rows.push(row);
      last.askers.push(asker);
    } else if (row >= 0) parts.push({ rows: [row], askers: [asker] });
    else {
      const isLost = events.length > 0 && unknown.length === events.length;
      const isUnknown = user !== undefined && events.length === 0;
      if (isLost && refusesCold) throw unknownError(model.items, 'item', unknown);
      if (isLost) onWarning?.(`The model has no item ${listSome(unknown)}, so ${outcome}.`);
      else if (isUnknown) cold.push(user);
      else if (!canFallBack) throw lacksPopularity();
      if (!(isLost || isUnknown) || coldUsers === 'popular') parts.push({ kind: 'popular', users: [asker] });
    }
  }
  if (cold.length > 0 && refusesCold) throw unknownError(model.users, 'user', cold);
  if (cold.length > 0) onWarning?.(`The model has no user ${listSome(cold)}, so ${outcome}.`);
  return parts.map((part) =>
    'rows' in part ? { kind: 'known', users: Int32Array.from(part.rows), askers: part.askers } : part,
  );
}

/** Whether fold-in would give a vector of zeros, and so the first items by their rows. A ranker has other sources. */
function saysNothing(
  { sources, params, items, vectors, parts }: ServedModel,
  { columns, values }: Required<SparseRows>,
): boolean {
  const { lookalikes } = parts.catalogue ?? {};
  const hasFactors = (item: number): boolean =>
    !lookalikes ||
    rowOf(lookalikes, item).length > 0 ||
    vectors?.items.ids.indexOf(items.ids.id(item)) !== -1;
  return (
    !sources && !columns.some((item, at) => (!params.implicitPrefs || values[at] > 0) && hasFactors(item))
  );
}

function lacksSettings(): InputError {
  return new InputError(
    'NO_SETTINGS',
    'A history is scored by the training equation, and this model was imported without its settings, which Spark does not save. ' +
      'Import it again with those it was trained with, such as --implicit-prefs --reg-param 0.5 --alpha 40, or --reg-param 0.1 for explicit ratings.',
  );
}

function lacksPopularity(): InputError {
  return new InputError(
    'NO_HISTORY',
    'An imported model holds no ratings, so it has no popular items for a visitor. Name a user, or at least one item.',
  );
}
