import { InputError, formatCount, quoteValue } from '@halfstep/errors';

const MAX_COLUMNS = 2_000;
const MAX_LISTED_COLUMNS = 40;

export function listColumns(names: readonly string[]): string {
  const more = names.length - MAX_LISTED_COLUMNS;
  return (
    names.slice(0, MAX_LISTED_COLUMNS).map(quoteValue).join(', ') + (more > 0 ? ` and ${more} more` : '')
  );
}

export function emptySource(name: string): InputError {
  return new InputError(
    'EMPTY_INPUT',
    `There are no rows in ${name}. Check that the export finished and that this is the right source.`,
  );
}

export function checkColumnCount(name: string, count: number): void {
  if (count <= MAX_COLUMNS) return;
  throw new InputError(
    'TOO_MANY_COLUMNS',
    `There are more than ${formatCount(MAX_COLUMNS)} columns in ${name}. Give one row for each pair of user and item, not a matrix.`,
  );
}

/** Where each of the first file's columns is in another file, which must have the same ones in any order. */
export function matchColumns(
  firstFile: string,
  firstNames: string[],
  file: string,
  names: string[],
): number[] {
  const lowered = names.map((name) => name.toLowerCase());
  const order = firstNames.map((name) => lowered.indexOf(name.toLowerCase()));
  if (names.length === firstNames.length && !order.includes(-1)) return order;
  throw new InputError(
    'COLUMNS_DIFFER',
    `${file} has the columns ${listColumns(names)}, but ${firstFile} has ${listColumns(firstNames)}. Name only the files that belong together, with a glob.`,
  );
}
