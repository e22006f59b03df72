export const MAX_ROW_LENGTH = 1_000_000;

export interface CsvRecord {
  readonly fields: string[];
  /** Where the next record starts. */
  readonly end: number;
  readonly lines: number;
  /**
   * Set if a quote is never properly closed, and the record is then only its first line. `so far` means that
   * text which has not been read yet may still close it.
   */
  readonly unclosed?: 'so far' | 'for good';
}

const LINE_END = /\r\n?|\n|$/g;
const DOUBLED_QUOTES = /"([^"]*(?:""[^"]*)*)"(?!")/y;
/** Spark and MySQL escape a quote with a backslash by default, instead of doubling it. */
const BACKSLASHED_QUOTES = /"([^"\\]*(?:\\[^][^"\\]*)*)"/y;

/**
 * Reads the record at `start`, as RFC 4180 has it and as people bend it: padding around a field is dropped,
 * a quote within a field is text, and any line ending will do. A space as delimiter stands for any run of them.
 */
export function readRecord(text: string, start: number, delimiter: string): CsvRecord {
  const fields: string[] = [];
  let [lineEnd, end] = findLineEnd(text, start);
  let lines = 1;
  const skipPadding = (from: number): number => {
    let at = from;
    while ((text[at] === ' ' || text[at] === '\t') && text[at] !== delimiter) at++;
    return at;
  };
  const endsField = (at: number): boolean =>
    at === text.length || text[at] === '\r' || text[at] === '\n' || text.startsWith(delimiter, at);
  const readQuoted = (pattern: RegExp, at: number): string | undefined => {
    pattern.lastIndex = at;
    const inside = pattern.exec(text)?.[1];
    return inside !== undefined && endsField(skipPadding(pattern.lastIndex)) ? inside : undefined;
  };

  for (let at = start; ; at += delimiter.length) {
    if (delimiter === ' ') {
      while (text[at] === ' ') at++;
      if (at === lineEnd && fields.length > 0) break;
    }
    at = skipPadding(at);
    const doubled = text[at] === '"' ? readQuoted(DOUBLED_QUOTES, at) : undefined;
    const quoted = doubled ?? (text[at] === '"' ? readQuoted(BACKSLASHED_QUOTES, at) : undefined);
    if (quoted !== undefined) {
      fields.push(doubled?.replaceAll('""', '"') ?? quoted.replace(/\\(["\\])/g, '$1'));
      at = skipPadding(at + quoted.length + 2);
      if (at > lineEnd) {
        lines += quoted.split(/\r\n?|\n/).length - 1;
        [lineEnd, end] = findLineEnd(text, at);
      }
    } else {
      const restOfLine = text.slice(at, lineEnd);
      if (text[at] === '"') {
        DOUBLED_QUOTES.lastIndex = at;
        const closes = DOUBLED_QUOTES.test(text);
        if (!closes || DOUBLED_QUOTES.lastIndex > lineEnd) {
          const unclosed = closes && text[DOUBLED_QUOTES.lastIndex - 2] !== '\\' ? 'for good' : 'so far';
          return { fields: [...fields, restOfLine], end: findLineEnd(text, start)[1], lines: 1, unclosed };
        }
      }
      const length = restOfLine.indexOf(delimiter);
      fields.push((length < 0 ? restOfLine : restOfLine.slice(0, length)).trim());
      at = length < 0 ? lineEnd : at + length;
    }
    // A row of more fields is too long in any case, and they would take many times the memory of its text.
    if (at >= lineEnd || fields.length > MAX_ROW_LENGTH) break;
  }
  return { fields, end, lines };
}

function findLineEnd(text: string, from: number): [start: number, end: number] {
  LINE_END.lastIndex = from;
  const { index, 0: ending } = LINE_END.exec(text) as RegExpExecArray;
  return [index, index + ending.length];
}

/** How many fields there are up to the last one with content. */
export function filledWidth(fields: readonly string[]): number {
  // Control-Z ends files that were joined with the DOS `copy` command.
  return fields.findLastIndex((field) => field !== '' && field !== '\x1a') + 1;
}

/**
 * The source of a pattern for a line that DuckDB and `readRecord` read alike: `width` fields, not all empty,
 * with no padding, stray quote or line break in them.
 */
export function plainLinePattern(delimiter: string, newline: string, width: number): string {
  const marks = escapePattern(delimiter);
  const empty = delimiter === ' ' ? '' : '|';
  const field = `(?:[^\\s"\\x1a${marks}][^"\\r\\n${marks}]*(?<!\\s)|"[^"\\r\\n]*(?:""[^"\\r\\n]*)*"${empty})`;
  return `(?!["${marks}]*(?:[\\r\\n]|$))${field}(?:${marks}${field}){${width - 1}}(?:${newline}|$)`;
}

export function escapePattern(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|-]/g, '\\$&');
}
