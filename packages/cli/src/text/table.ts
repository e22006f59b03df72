import { formatNumber } from '@halfstep/errors';
import type { Cell } from '@halfstep/tables';
import stringWidth from 'string-width';

/** Users' text must not move the cursor or recolour the terminal. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\u202A-\u202E\u2066-\u2069]/gu, (character) =>
    character === '\n' ? character : `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

export function formatSeconds(seconds: number): string {
  if (seconds < 59.5) return `${seconds.toFixed(seconds < 1 ? 2 : seconds < 10 ? 1 : 0)} s`;
  const whole = Math.round(seconds);
  const minutes = Math.floor(whole / 60);
  return minutes < 60
    ? `${minutes} min ${whole % 60} s`
    : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** Aligned columns, numbers to the right. With no names there is no header. */
export function drawTable(
  names: readonly string[],
  rows: readonly (readonly (Cell | undefined)[])[],
): string {
  const textOf = (cell: Cell | undefined): string =>
    typeof cell === 'number' ? formatNumber(cell) : printable(cell ?? '').replaceAll('\n', '\\n');
  const lines = [...(names.length > 0 ? [names] : []), ...rows].map((row) => row.map(textOf));
  const columns = (lines[0] ?? []).map((_, column) => ({
    width: lines.reduce((widest, line) => Math.max(widest, stringWidth(line[column] ?? '')), 0),
    isNumeric: rows.some((row) => typeof row[column] === 'number'),
  }));
  const draw = (line: string[]): string =>
    columns
      .map(({ width, isNumeric }, column) => {
        const text = line[column] ?? '';
        const padding = ' '.repeat(width - stringWidth(text));
        return isNumeric ? padding + text : text + padding;
      })
      .join('  ')
      .trimEnd();
  return lines.map(draw).join('\n');
}

export function paragraphs(...parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join('\n\n');
}
