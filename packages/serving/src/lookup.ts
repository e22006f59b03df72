import { formatCount, InputError, quoteValue } from '@halfstep/errors';
import type { Model, Vocabulary } from '@halfstep/model';

export type Noun = 'user' | 'item';
export type Warn = (message: string) => void;

const MAX_LISTED = 5;

/** The row with this id, or else with this label; −1 for neither. */
export function findRow({ ids, labels }: Vocabulary, noun: Noun, name: string): number {
  const byId = ids.find(name);
  if (byId >= 0) return byId;
  const rows = labels?.rowsOf(name) ?? [];
  if (rows.length <= 1) return rows[0] ?? -1;
  throw new InputError(
    'AMBIGUOUS_LABEL',
    `${rows.length} ${noun}s are named ${quoteValue(name)}: ids ${listSome(rows.map((row) => ids.id(row)))}. Give an id.`,
  );
}

export function requireRow(side: Vocabulary, noun: Noun, name: string): number {
  const row = findRow(side, noun, name);
  if (row < 0) throw unknownError(side, noun, [name]);
  return row;
}

export function unknownError({ ids, labels }: Vocabulary, noun: Noun, names: readonly string[]): InputError {
  const example =
    ids.size > 0 ? ` Ids look like ${quoteValue(ids.id(0))}${labels ? ', and a name works too' : ''}.` : '';
  return new InputError(
    noun === 'user' ? 'UNKNOWN_USER' : 'UNKNOWN_ITEM',
    `The model has no ${noun} ${listSome(names)}: not in the training rows, or dropped by cleaning.${example}`,
  );
}

export function listSome(names: readonly string[]): string {
  const shown = names.slice(0, MAX_LISTED).map(quoteValue).join(', ');
  return names.length > MAX_LISTED ? `${shown} and ${formatCount(names.length - MAX_LISTED)} more` : shown;
}

export interface IdLists {
  /** Ids or labels. */
  readonly allow?: readonly string[];
  readonly block?: readonly string[];
}

/** As `listedRows`, but lists that leave nothing are refused. */
export function allowedRows(
  side: Vocabulary,
  noun: Noun,
  lists: IdLists,
  warn?: Warn,
): Uint8Array | undefined {
  const allowed = listedRows(side, noun, lists, warn);
  checkAnyAllowed(allowed, noun);
  return allowed;
}

export function checkAnyAllowed(allowed: Uint8Array | undefined, noun: Noun): void {
  if (!allowed || allowed.includes(1)) return;
  throw new InputError(
    'NOTHING_ALLOWED',
    `The allow and block lists leave none of the model's ${noun}s. Check their ids.`,
  );
}

/** A byte for each row, 0 where the lists rule it out; nothing when there are no lists. */
export function listedRows(
  side: Vocabulary,
  noun: Noun,
  { allow, block }: IdLists,
  warn?: Warn,
): Uint8Array | undefined {
  if (!allow && !block) return undefined;
  const allowed = new Uint8Array(side.ids.size).fill(allow ? 0 : 1);
  const mark = (names: readonly string[], value: number, list: string): void => {
    const unknown = names.filter((name) => {
      const byId = side.ids.find(name);
      const rows = byId >= 0 ? [byId] : (side.labels?.rowsOf(name) ?? []);
      for (const row of rows) allowed[row] = value;
      return rows.length === 0;
    });
    if (unknown.length === 0) return;
    const effect = unknown.length < names.length ? 'Those are passed over' : `It ${list}s nothing`;
    warn?.(
      `The ${list} list names ${noun}s that the model lacks: ${listSome(unknown)}. ${effect}; check that it holds ids or names of ${noun}s.`,
    );
  };
  mark(allow ?? [], 1, 'allow');
  mark(block ?? [], 0, 'block');
  return allowed;
}

/** Refuses an item that the model knows from its table, and of which it has no training rows. */
export function checkWasTrainedOn({ items, vectors }: Model, names: readonly string[]): void {
  const name = names.find(
    (each) => findRow(vectors?.items ?? items, 'item', each) < 0 && findRow(items, 'item', each) >= 0,
  );
  if (name === undefined) return;
  throw new InputError(
    'UNKNOWN_ITEM',
    `The item ${quoteValue(name)} has no training rows, so it has no co-occurrence and no factors of its own. Find items like it with similar --by text.`,
  );
}
