import { formatNumber } from '@halfstep/errors';
import type { View } from './view.ts';

function escaped(text: string): string {
  // Jupyter would set whatever stands between two dollar signs of one text node as mathematics.
  return text
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`)
    .replaceAll('$', '<span>$</span>');
}

function tableHtml({ title, columns, rows, footer }: View): string {
  const line = (tag: string, cells: View['rows'][number]): string =>
    `<tr>${cells
      .map((cell, at) => {
        const side = rows.some((row) => typeof row[at] === 'number') ? 'right' : 'left';
        const text = typeof cell === 'number' ? formatNumber(cell) : escaped(cell ?? '');
        return `<${tag} style="text-align:${side}">${text}</${tag}>`;
      })
      .join('')}</tr>`;
  const head = columns.length > 0 ? `<thead>${line('th', columns)}</thead>` : '';
  return [
    title ? `<p><strong>${escaped(title)}</strong></p>` : '',
    rows.length > 0
      ? `<table style="margin-left:0">${head}<tbody>${rows.map((row) => line('td', row)).join('')}</tbody></table>`
      : '',
    footer ? `<p><small>${escaped(footer)}</small></p>` : '',
  ].join('');
}

export function viewsHtml(views: readonly View[]): string {
  return views.map(tableHtml).join('\n');
}
