import type { PackedText } from '@halfstep/storage';
import { ByteWriter } from './byte-writer.ts';
import { vectorAt, type ResultBatch, type ResultValues } from './result-table.ts';

/** How one notation (CSV, JSON, SQL) spells a row. */
export interface RowSyntax {
  /** What stands before each column's value. */
  readonly before: readonly string[];
  readonly after: string;
  readonly null: string;
  /** What surrounds text that needs no escaping. */
  readonly quote: string;
  /** What surrounds a vector, which every notation spells as JSON does. */
  readonly vectorQuote: string;
  readonly text: (text: string) => string;
  readonly nonFinite: (value: number) => string;
  /** The columns whose text is already in this notation. */
  readonly verbatim?: readonly boolean[];
}

/** Marks the bytes that need no escaping in CSV, JSON or SQL. A value's first byte has a stricter rule. */
const PLAIN = Uint8Array.from({ length: 256 }, (_, byte) => +/[\w./:@+-]/.test(String.fromCharCode(byte)));
const PLAIN_FIRST = PLAIN.map((_, byte) => +/\w/.test(String.fromCharCode(byte)));
const COMMA = Buffer.from(',');

export class RowWriter extends ByteWriter {
  readonly #syntax: RowSyntax;
  readonly #before: readonly Buffer[];
  readonly #after: Buffer;
  readonly #quote: Buffer;

  constructor(syntax: RowSyntax) {
    super();
    this.#syntax = syntax;
    this.#before = syntax.before.map((text) => Buffer.from(text));
    this.#after = Buffer.from(syntax.after);
    this.#quote = Buffer.from(syntax.quote);
  }

  row({ values }: ResultBatch, row: number): void {
    for (let column = 0; column < values.length; column++) {
      this.copy(this.#before[column]);
      this.#cell(values[column], row, column);
    }
    this.copy(this.#after);
  }

  #cell(values: ResultValues, row: number, column: number): void {
    if (values instanceof Int32Array) {
      this.int32(values[row]);
    } else if (values instanceof Float32Array) {
      if (Number.isFinite(values[row])) this.float32(values[row]);
      else this.text(this.#syntax.nonFinite(values[row]));
    } else if ('vectors' in values) {
      this.#vector(vectorAt(values, row));
    } else if ('dictionary' in values) {
      this.#id(values.dictionary, values.rows[row]);
    } else {
      this.text(this.#spell(values[row], column));
    }
  }

  #vector(vector: Float32Array): void {
    this.text(`${this.#syntax.vectorQuote}[`);
    for (let at = 0; at < vector.length; at++) {
      if (at > 0) this.copy(COMMA);
      this.float32(vector[at]);
    }
    this.text(`]${this.#syntax.vectorQuote}`);
  }

  #spell(value: string | number | bigint | boolean | null, column: number): string {
    const syntax = this.#syntax;
    if (value === null) return syntax.null;
    if (typeof value === 'string') return syntax.verbatim?.[column] ? value : syntax.text(value);
    if (typeof value === 'number' && !Number.isFinite(value)) return syntax.nonFinite(value);
    // An integer beyond 2⁵³ is quoted, since most readers of JSON would round it.
    const isHuge = typeof value === 'bigint' && !Number.isSafeInteger(Number(value));
    return isHuge ? `${syntax.quote}${value}${syntax.quote}` : String(value);
  }

  #id(dictionary: PackedText, index: number): void {
    const { bytes, offsets } = dictionary;
    const from = offsets[index];
    const to = offsets[index + 1];
    let plain = to > from ? PLAIN_FIRST[bytes[from]] : 0;
    for (let at = from + 1; at < to; at++) plain &= PLAIN[bytes[at]];
    if (!plain) return this.text(this.#syntax.text(dictionary.text(index)));
    this.copy(this.#quote);
    this.copy(bytes, from, to);
    this.copy(this.#quote);
  }
}
