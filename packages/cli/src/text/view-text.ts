import type { View } from '@halfstep/explore';
import { drawTable, paragraphs, printable } from './table.ts';

export function drawViews(views: readonly View[]): string {
  return paragraphs(
    ...views.map(({ title = '', columns, rows, footer = '' }) =>
      [printable(title), rows.length > 0 && drawTable(columns, rows), printable(footer)]
        .filter(Boolean)
        .join('\n'),
    ),
  );
}
