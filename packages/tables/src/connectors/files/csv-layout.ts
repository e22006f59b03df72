import { InputError, quoteValue } from '@halfstep/errors';
import { isUsualName, plainName } from '../../read/column-names.ts';
import { shownDecimal } from '../../read/decimal-mark.ts';
import { checkColumnCount } from '../../read/source-errors.ts';
import type { ReadOptions } from '../../source-table.ts';
import { filledWidth, readRecord } from './csv-record.ts';

/** What the start of a delimited file says about the rest. */
export interface CsvLayout {
  readonly delimiter: string;
  readonly newline: string;
  readonly width: number;
  readonly header?: { readonly names: string[]; readonly text: string };
  /** True if no header was found, but the first row has no digits or repeated values and so could be one. */
  readonly mayHaveHeader: boolean;
  readonly decimal?: '.' | ',';
  readonly titles: string[];
  /** Where the rows start: the offset in the text, and the line from 1. */
  readonly body: { readonly offset: number; readonly line: number };
  readonly blankLines: number;
}

interface Line {
  readonly fields: string[];
  readonly text: string;
  readonly offset: number;
  readonly line: number;
  readonly end: number;
  readonly lines: number;
}

/** In order of preference: a comma or a space is more often part of a value than the others are. */
const DELIMITERS = ['\t', '\x01', '::', ';', '|', ',', ' '];
/** Excel's way to name the delimiter. */
export const SEP_LINE = /^"?sep=(.)"?\r?$/im;
const SAMPLE_ROWS = 200;
const MAX_TITLE_LINES = 30;
const NUMBER_OR_DATE = /^[-+−]?[.,]?\d[\d\s.,:/+TZeE-]*$/;

/** Detects the delimiter, titles and header from a file's start. Gives undefined if every line is blank. */
export function detectLayout(name: string, head: string, options: ReadOptions): CsvLayout | undefined {
  const expected = new Set(options.expectedColumns?.filter((column) => /\D/.test(column)).map(plainName));
  const countNames = ({ fields }: Line): number =>
    new Set(fields.filter((field) => isUsualName(field) || (field && expected.has(plainName(field))))).size;
  const declared = SEP_LINE.exec(head.slice(0, 10))?.[1];
  const delimiter = checkDelimiter(options.delimiter) ?? declared ?? detectDelimiter(head, countNames);
  const sample = sampleLines(head, delimiter);
  if (sample.length === 0) return undefined;

  const usualWidth = commonWidth(sample).width;
  const top = sample.slice(0, MAX_TITLE_LINES);
  const isProse = ({ fields, text }: Line): boolean =>
    (declared !== undefined && text === sample[0].text) ||
    text.startsWith('```') ||
    (text.startsWith('#') && (fields.length !== usualWidth || text.startsWith('# '))) ||
    (usualWidth > 1 &&
      filledWidth(fields) === 1 &&
      /\p{L}/u.test(text) &&
      (fields.length === 1 || /\s/.test(fields[0])));
  const firstRow = Math.max(
    top.findIndex((line) => !isProse(line)),
    0,
  );
  const headerAt = options.header === false ? -1 : findHeader();

  function findHeader(): number {
    const firstNumbers = top.findIndex(
      (line) => line.fields.length === usualWidth && isNumber(line.fields[0]),
    );
    const named = top
      .slice(0, firstNumbers < 0 ? undefined : firstNumbers + 1)
      .filter((line) => countNames(line) >= 2);
    const best = named.find(({ fields }) => fields.length === usualWidth) ?? named.at(0);
    if (best) return top.indexOf(best);
    const at = top.findIndex((line) => !isProse(line) && line.fields.length >= usualWidth);
    if (options.header) return Math.max(at, firstRow);
    if (at < 0 || top[at].fields.some((field) => /^[-+]?\d/.test(field))) return -1;
    const below = sample.slice(at + 1);
    if (recursBelow(top[at], below)) return -1;
    const headsNumbers = top[at].fields.some(
      (field, column) =>
        field !== '' &&
        below.length > 0 &&
        below.every((line) => !line.fields[column] || isNumber(line.fields[column])) &&
        below.some((line) => line.fields[column]),
    );
    return headsNumbers || countNames(top[at]) > 0 ? at : -1;
  }

  const header = headerAt < 0 ? undefined : sample[headerAt];
  const titles = sample.slice(0, header ? headerAt : firstRow);
  const rows = sample.slice(header ? headerAt + 1 : firstRow);
  const body = header
    ? { offset: header.end, line: header.line + header.lines }
    : { offset: rows[0].offset, line: rows[0].line };
  const width = header ? header.fields.length : usualWidth;
  checkColumnCount(name, width);
  // A delimiter at the end of every line does not make a column.
  const usedWidth = Math.min(
    width,
    Math.max(...sample.slice(titles.length).map((line) => filledWidth(line.fields))),
  );
  const keptWidth = header ? usedWidth : width;
  return {
    delimiter,
    newline: /\r\n?|\n/.exec(head.slice(Math.max(body.offset - 2, 0)))?.[0] ?? '\n',
    width: keptWidth,
    header: header && { names: header.fields.slice(0, keptWidth), text: header.text },
    mayHaveHeader:
      !header &&
      options.header === undefined &&
      !/\d/.test(rows[0].text) &&
      !recursBelow(rows[0], rows.slice(1)),
    decimal: options.decimal ?? shownDecimal(rows.flatMap((line) => line.fields)),
    titles: titles.map((line) => line.text),
    body,
    blankLines: body.line - 1 - (header?.lines ?? 0) - titles.reduce((sum, line) => sum + line.lines, 0),
  };
}

function isNumber(field: string): boolean {
  return NUMBER_OR_DATE.test(field);
}

/** Whether a field of `first` comes again lower in its column, which suggests data and not a header. */
function recursBelow(first: Line, below: Line[]): boolean {
  return below.some(
    ({ fields, text }) =>
      text !== first.text && fields.some((field, column) => field !== '' && field === first.fields[column]),
  );
}

function checkDelimiter(given: string | undefined): string | undefined {
  const delimiter = given === 'tab' || given === '\\t' ? '\t' : given;
  if (delimiter === undefined || (/^[^"\r\n\0]+$/.test(delimiter) && Buffer.byteLength(delimiter) <= 4))
    return delimiter;
  throw new InputError(
    'BAD_OPTION',
    `The delimiter ${quoteValue(given)} cannot be used. Give "tab", or up to four characters with no quote or line break.`,
  );
}

/** The delimiter that reveals a header, or else splits the most lines alike, or else gives the most fields. */
function detectDelimiter(head: string, countNames: (line: Line) => number): string {
  const candidates = DELIMITERS.filter((delimiter) => head.includes(delimiter)).flatMap((delimiter) => {
    const sample = sampleLines(head, delimiter);
    const { width, share } = commonWidth(sample);
    const isNamed = sample
      .slice(0, MAX_TITLE_LINES)
      .some((line) => countNames(line) >= 2 && (delimiter !== ' ' || line.fields.length === width));
    const fits = isNamed || (width > 1 && share >= 0.5);
    return fits
      ? [{ delimiter, width, share, named: Number(isNamed), strong: Number(delimiter !== ' ') }]
      : [];
  });
  candidates.sort(
    (a, b) => b.named - a.named || b.strong - a.strong || b.share - a.share || b.width - a.width,
  );
  return candidates.at(0)?.delimiter ?? ',';
}

/** The first lines that are not blank. */
function sampleLines(head: string, delimiter: string): Line[] {
  const sample: Line[] = [];
  for (let offset = 0, line = 1; offset < head.length && sample.length < SAMPLE_ROWS;) {
    const { fields, end, lines } = readRecord(head, offset, delimiter);
    const text = head.slice(offset, end).replace(/[\r\n]+$/, '');
    if (filledWidth(fields) > 0) sample.push({ fields, text, offset, line, end, lines });
    [offset, line] = [end, line + lines];
  }
  return sample;
}

function commonWidth(sample: Line[]): { width: number; share: number } {
  const counts = new Map<number, number>();
  for (const { fields } of sample) counts.set(fields.length, (counts.get(fields.length) ?? 0) + 1);
  const [width, count] = [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0]).at(0) ?? [0, 0];
  return { width, share: count / sample.length };
}
