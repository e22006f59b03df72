import { formatCount, InputError, quoteValue } from '@halfstep/errors';
import type { SparseRows } from '@halfstep/kernel';
import { loadAnalyzer, type Analyzer } from './analyzer.ts';

export interface TextField {
  readonly name: string;
  /** A keyword, such as a language or a tag, is one term just as it is written. */
  readonly kind: 'text' | 'keyword';
  /** By dense item id. */
  readonly values: ArrayLike<string | readonly string[] | null | undefined>;
}

export interface Corpus {
  readonly size: number;
  readonly fields: readonly TextField[];
}

/** How often each item has each term. A term belongs to one field: `go` in two fields is two terms. */
export type TermCounts = Required<SparseRows> & {
  /** One number: how many terms there are. */
  readonly width: Int32Array;
  /** For each term, the place of its field in the corpus. */
  readonly termFields: Uint8Array;
  /** For each field, 1 if it holds keywords. */
  readonly keywordFields: Uint8Array;
};

const MAX_FIELDS = 255;
/** A Map holds no more keys than this. */
const MAX_TERMS = 2 ** 24;

/** An item's values in a field, less the empty ones. */
export function valuesAt({ values }: TextField, item: number): readonly string[] {
  const value = values[item];
  if (!value) return [];
  return typeof value === 'string' ? [value] : value.filter(Boolean);
}

export async function countTerms({ size, fields }: Corpus): Promise<TermCounts> {
  if (fields.length > MAX_FIELDS) {
    throw new InputError(
      'TOO_MANY_FIELDS',
      `${fields.length} text columns were given, and at most ${MAX_FIELDS} can be indexed. Join some of them.`,
    );
  }
  const counter = new TermCounter(fields, await loadAnalyzer());
  const offsets = new Int32Array(size + 1);
  for (let item = 0; item < size; item++) offsets[item + 1] = counter.add(item);
  return {
    offsets,
    columns: counter.terms.slice(0, offsets[size]),
    values: Float32Array.from(counter.counts.subarray(0, offsets[size])),
    width: Int32Array.of(counter.termFields.length),
    termFields: Uint8Array.from(counter.termFields),
    keywordFields: Uint8Array.from(fields, ({ kind }) => Number(kind === 'keyword')),
  };
}

class TermCounter {
  terms: Int32Array = new Int32Array(1024);
  counts: Int32Array = new Int32Array(1024);
  readonly termFields: number[] = [];
  readonly #fields: readonly TextField[];
  readonly #analyze: Analyzer;
  readonly #vocabularies: Map<string, number>[];
  /** For each term, its latest entry. */
  readonly #latest: number[] = [];
  #size = 0;

  constructor(fields: readonly TextField[], analyze: Analyzer) {
    this.#fields = fields;
    this.#analyze = analyze;
    this.#vocabularies = fields.map(() => new Map());
  }

  /** Returns the number of entries so far. */
  add(item: number): number {
    const start = this.#size;
    this.#fields.forEach((field, place) => {
      for (const value of valuesAt(field, item)) {
        for (const text of field.kind === 'text' ? this.#analyze(value) : [value]) {
          const term = this.#termOf(place, text);
          if (this.#latest[term] < start) this.#append(term);
          this.counts[this.#latest[term]]++;
        }
      }
    });
    return this.#size;
  }

  #termOf(field: number, text: string): number {
    const known = this.#vocabularies[field].get(text);
    if (known !== undefined) return known;
    if (this.termFields.length === MAX_TERMS) {
      throw new InputError(
        'TOO_MANY_TERMS',
        `The text has more than ${formatCount(MAX_TERMS)} distinct terms, reached in the column ${quoteValue(this.#fields[field].name)}. Leave out columns of ids or hashes.`,
      );
    }
    this.#vocabularies[field].set(text, this.termFields.length);
    this.#latest.push(-1);
    return this.termFields.push(field) - 1;
  }

  #append(term: number): void {
    if (this.#size === this.terms.length)
      [this.terms, this.counts] = [doubled(this.terms), doubled(this.counts)];
    this.#latest[term] = this.#size;
    this.terms[this.#size++] = term;
  }
}

function doubled(values: Int32Array): Int32Array {
  const larger = new Int32Array(2 * values.length);
  larger.set(values);
  return larger;
}
