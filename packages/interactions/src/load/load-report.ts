import type { BadRow, Detected } from '@halfstep/tables';
import type { ChosenColumn } from './choose-columns.ts';

export interface ReportedColumn {
  readonly name: string;
  readonly chosenBy: ChosenColumn['chosenBy'];
}

/** What was read and how, as plain JSON. */
export interface LoadReport {
  readonly source: string;
  readonly detected: Detected & { readonly timeFormat?: string };
  readonly columns: {
    readonly user: ReportedColumn;
    readonly item: ReportedColumn;
    readonly rating?: ReportedColumn;
    readonly time?: ReportedColumn;
    readonly event?: ReportedColumn;
    readonly basket?: ReportedColumn;
    readonly userLabel?: ReportedColumn;
    readonly itemLabel?: ReportedColumn;
  };
  readonly unusedColumns: readonly string[];
  /** `read` = `kept` + `blankIds` + `bad`. */
  readonly rows: {
    readonly read: number;
    readonly kept: number;
    readonly blankIds: number;
    readonly bad: number;
    /** Lines with no content, which are not rows. */
    readonly blankLines: number;
    /** Titles, comments and repeats of the header, which are not rows either. */
    readonly otherLines: number;
  };
  /** The first few bad rows. */
  readonly badRows: readonly BadRow[];
  /** Guesses and omissions, as sentences. Show them all to the user. */
  readonly warnings: readonly string[];
}
