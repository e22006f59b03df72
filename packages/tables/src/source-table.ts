import type { MysqlOptions } from './connectors/mysql/options.ts';

/** The part of an apache-arrow `Table` that marks it as one, whichever copy of the library made it. */
export interface ArrowTable {
  readonly numRows: number;
  readonly schema: { readonly fields: readonly { readonly name: string }[] };
  readonly batches: readonly unknown[];
}

/** A path, glob, folder or MySQL URL; rows; or an Arrow table. */
export type Source = string | readonly Record<string, unknown>[] | ArrowTable;

/** MySQL's options, and overrides for what a text file can leave ambiguous, each detected when absent. */
export interface ReadOptions extends MysqlOptions {
  readonly delimiter?: string;
  readonly header?: boolean;
  /** A WHATWG label, such as `utf-8`, `utf-16le`, `windows-1252` or `shift_jis`. */
  readonly encoding?: string;
  readonly decimal?: '.' | ',';
  /** Whether a row that cannot be read stops the job (the default), or is counted and left out. */
  readonly onBadRows?: 'fail' | 'skip';
  /** Column names that the caller will look for: a line that holds them is the header. */
  readonly expectedColumns?: readonly string[];
  /** Whether a line of delimiters alone is a row of blanks. By default it is a blank line. */
  readonly keepsEmptyRows?: boolean;
  /** For a cheap check: a server sends at most this many rows, and with 0 only its columns. */
  readonly limit?: number;
  /** MySQL calls this with a table's first rows, and then fetches only the columns that it returns. */
  readonly pickColumns?: (firstRows: SourceTable) => Promise<readonly string[]>;
}

export interface SourceColumn {
  /** Never blank, and unique whatever the letter case. `column1`, `column2`, … where there is no header. */
  readonly name: string;
  /** Its DuckDB type. Every column of a text source is VARCHAR. */
  readonly type: string;
}

/** How a source was read, as plain JSON. Only `format` applies to every source. */
export interface Detected {
  readonly format: 'csv' | 'json' | 'parquet' | 'arrow' | 'rows' | 'mysql';
  readonly files?: readonly string[];
  readonly delimiter?: string;
  readonly encoding?: string;
  readonly header?: boolean;
  readonly decimal?: '.' | ',';
}

export interface BadRow {
  /** Such as `ratings.csv, line 7`. */
  readonly place: string;
  readonly problem: string;
}

/** What a text source holds besides its header and the rows of its relation. */
export interface LeftOut {
  readonly blankLines: number;
  /** Titles, comments and repeats of the header. */
  readonly otherLines: number;
  /** Rows that could not be split into the columns; above 0 only with `onBadRows: 'skip'`. */
  readonly badRows: number;
  readonly badRowExamples: readonly BadRow[];
}

/** Any table, ready to be queried in the workspace that opened it. */
export interface SourceTable {
  /** Names the source in messages, and so holds no password. */
  readonly name: string;
  readonly columns: readonly SourceColumn[];
  /** SQL that can follow FROM any number of times. It has `columns`, and gives its rows in input order. */
  readonly relation: string;
  /** Absent where DuckDB can count the rows without reading them. */
  readonly rowCount?: number;
  readonly detected: Detected;
  readonly leftOut?: LeftOut;
  /** Guesses and omissions that the user should hear of, as sentences. */
  readonly warnings?: readonly string[];
  /** Where the relation's row `index` (from 0) came from, such as `ratings.csv, line 7`. May be slow. */
  placeOf(index: number): Promise<string>;
  /** Frees the tables and scratch files behind `relation`. Closing the workspace does so too. */
  release(): Promise<void>;
}
