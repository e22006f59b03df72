import type { CsvLayout } from './csv-layout.ts';
import { type CsvRecord, MAX_ROW_LENGTH, escapePattern, plainLinePattern, readRecord } from './csv-record.ts';
import type { TextFile } from './text-file.ts';

/** A run of lines that DuckDB can read as they are, or one record that needs a closer look. */
export interface CsvPiece {
  readonly text: string;
  readonly line: number;
  readonly lines: number;
  readonly record?: CsvRecord;
}

/** Matching many lines in one call is three times as fast as matching each. */
const BATCH_LINES = 64;

/** Cuts the rows of a file into pieces, a chunk at a time. With `findPlain` off, every piece is a record. */
export async function* csvPieces(
  text: TextFile,
  layout: CsvLayout,
  findPlain: boolean,
): AsyncGenerator<CsvPiece[]> {
  const { delimiter, newline, width, header, body } = layout;
  const notHeader = header ? `(?!${escapePattern(header.text)})` : '';
  const plainLine = `${notHeader}${plainLinePattern(delimiter, newline, width)}`;
  const steps = [BATCH_LINES, 1].map((count) => ({
    count,
    pattern: new RegExp(`(?:${plainLine}){${count}}`, 'y'),
  }));
  let { line, offset: toSkip } = body;
  let rest = '';

  function cut(chunk: string, isLast: boolean): CsvPiece[] {
    const pieces: CsvPiece[] = [];
    const add = (piece: CsvPiece): void => {
      pieces.push(piece);
      line += piece.lines;
    };
    let at = 0;
    while (at < chunk.length) {
      const start = at;
      let lines = 0;
      for (const { count, pattern } of findPlain && chunk.length - at <= MAX_ROW_LENGTH ? steps : []) {
        for (pattern.lastIndex = at; pattern.test(chunk); lines += count) at = pattern.lastIndex;
      }
      if (lines > 0) add({ text: chunk.slice(start, at), line, lines });
      if (at === chunk.length) break;
      const record = readRecord(chunk, at, delimiter);
      if (record.unclosed === 'so far' && !isLast && chunk.length - at <= MAX_ROW_LENGTH) break;
      add({ text: chunk.slice(at, record.end), line, lines: record.lines, record });
      at = record.end;
    }
    rest = chunk.slice(at);
    return pieces;
  }

  for await (const chunk of text.chunks()) {
    yield cut(rest + chunk.slice(toSkip), false);
    toSkip = Math.max(toSkip - chunk.length, 0);
  }
  yield cut(rest, true);
}
