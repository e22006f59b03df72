import { formatCount, type InputError } from '@halfstep/errors';
import { Frame, takeRows } from '@halfstep/features';

/** Adds the column `__row`. Only their order ties rows to ids, and a user's SQL or stages may change it. */
export function numbered(frame: Frame): Frame {
  const values = Float64Array.from({ length: frame.rowCount }, (_, row) => row);
  return frame.with('__row', { kind: 'number', values });
}

/** Puts what was made from `count` numbered rows back in their order. Each must be there exactly once. */
export function inFirstOrder(frame: Frame, count: number, refuse: (problem: string) => InputError): Frame {
  if (frame.rowCount !== count)
    throw refuse(`changes the number of rows, from ${formatCount(count)} to ${formatCount(frame.rowCount)}`);
  const places = frame.columns.get('__row');
  if (places?.kind !== 'number') throw refuse('loses the column __row, which says whose each row is');
  if (places.values.every((place, row) => place === row)) return frame;
  const rows = new Array<number>(count).fill(-1);
  places.values.forEach((place, row) => place in rows && (rows[place] = row));
  if (rows.includes(-1)) throw refuse('repeats some rows in place of others, or changes the column __row');
  return new Frame([...frame.columns].map(([name, column]) => [name, takeRows(column, rows)]));
}
