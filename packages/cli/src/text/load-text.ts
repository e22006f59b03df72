import { counted, formatCount } from '@halfstep/errors';
import type { LoadReport } from '@halfstep/interactions';

export function describeReading(
  rowCount: number,
  { source, detected }: Pick<LoadReport, 'source' | 'detected'>,
): string {
  const { format, files = [], delimiter, encoding, header, decimal } = detected;
  const details = [
    format,
    files.length > 1 && `${formatCount(files.length)} files`,
    delimiter !== undefined && `delimiter ${JSON.stringify(delimiter)}`,
    encoding,
    header !== undefined && (header ? 'header' : 'no header'),
    decimal === ',' && 'decimal commas',
  ];
  return `Read ${counted(rowCount, 'row')} from ${source} (${details.filter(Boolean).join(', ')})`;
}

/** What was read, and each choice that the reader made. */
export function describeLoad({ source, detected, columns, rows }: LoadReport): string[] {
  const { timeFormat } = detected;
  const chosen = Object.entries(columns).map(([role, { name, chosenBy }]) => {
    const notes = [chosenBy === 'position' && 'by position', role === 'time' && timeFormat].filter(Boolean);
    return `${role} = ${name}${notes.length > 0 ? ` (${notes.join(', ')})` : ''}`;
  });
  const dropped = [
    rows.blankIds > 0 && `${formatCount(rows.blankIds)} with a blank id`,
    rows.bad > 0 && `${formatCount(rows.bad)} bad`,
  ].filter(Boolean);
  const outcome =
    dropped.length > 0 ? `: kept ${formatCount(rows.kept)}, skipped ${dropped.join(' and ')}` : '';
  return [
    `${describeReading(rows.read, { source, detected })}${outcome}`,
    `Columns: ${chosen.join(', ')}${columns.rating ? '' : '; no ratings, so every row counts as 1'}`,
  ];
}
