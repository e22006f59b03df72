import { slices, type ResultBatch, type ResultColumn, type ResultTable } from './result-table.ts';
import { RowWriter, type RowSyntax } from './row-writer.ts';

export type TextFormat = 'csv' | 'tsv' | 'jsonl' | 'json';

export interface EncodeOptions {
  /** In CSV and TSV, put `'` before text that a spreadsheet would run as a formula. On by default. */
  readonly escapeFormulas?: boolean;
}

/** A file's text: `head`, then `rows` of each batch in turn, then `tail`. */
export interface TextEncoder {
  readonly head: Buffer;
  rows(batch: ResultBatch): Buffer;
  readonly tail: Buffer;
}

// Apostrophes before a formula count as part of it, so that `=a` and `'=a` stay two different ids.
const FORMULA = /^'*(?:[\t\r\n]|\s*[=+\-@＝＋－＠])/;
const PLAIN_NUMBER = /^[+-](?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;

function delimitedSyntax(columns: readonly ResultColumn[], delimiter: string, escape: boolean): RowSyntax {
  const needsQuotes = new RegExp(`["\\r\\n${delimiter}]|^\\s|\\s$|^$`);
  return {
    before: columns.map((_, index) => (index === 0 ? '' : delimiter)),
    after: '\n',
    null: '',
    quote: '',
    vectorQuote: delimiter === ',' ? '"' : '',
    nonFinite: String,
    text(text) {
      const inert = escape && FORMULA.test(text) && !PLAIN_NUMBER.test(text) ? `'${text}` : text;
      return needsQuotes.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
    },
  };
}

export function jsonSyntax(columns: readonly ResultColumn[], after = ''): RowSyntax {
  return {
    before: columns.map(({ name }, index) => `${index === 0 ? '{' : ','}${JSON.stringify(name)}:`),
    after: `}${after}`,
    null: 'null',
    quote: '"',
    vectorQuote: '',
    nonFinite: () => 'null',
    verbatim: columns.map(({ type }) => type === 'json'),
    text: (text) => JSON.stringify(text),
  };
}

export function textEncoder(
  columns: readonly ResultColumn[],
  format: TextFormat,
  { escapeFormulas = true }: EncodeOptions,
): TextEncoder {
  const isArray = format === 'json';
  let syntax = jsonSyntax(columns, isArray ? '' : '\n');
  let head = isArray ? '[' : '';
  if (format === 'csv' || format === 'tsv') {
    const delimiter = format === 'csv' ? ',' : '\t';
    syntax = delimitedSyntax(columns, delimiter, escapeFormulas);
    head = `${columns.map(({ name }) => syntax.text(name)).join(delimiter)}\n`;
  }
  const writer = new RowWriter(syntax);
  const comma = Buffer.from(',\n');
  let count = 0;
  return {
    head: Buffer.from(head),
    rows(batch) {
      for (let row = 0; row < batch.length; row++) {
        if (isArray) writer.copy(comma, count++ === 0 ? 1 : 0);
        writer.row(batch, row);
      }
      return writer.take();
    },
    tail: Buffer.from(isArray ? '\n]\n' : ''),
  };
}

/** Encodes a table as text. The header waits for the first batch, so that an early failure prints nothing. */
export async function* encodeResult(
  table: ResultTable,
  format: TextFormat,
  options: EncodeOptions = {},
): AsyncIterable<Uint8Array> {
  const encoder = textEncoder(table.columns, format, options);
  let head: Buffer | undefined = encoder.head;
  for await (const batch of slices(table.batches)) {
    yield head ? Buffer.concat([head, encoder.rows(batch)]) : encoder.rows(batch);
    head = undefined;
  }
  yield head ? Buffer.concat([head, encoder.tail]) : encoder.tail;
}
