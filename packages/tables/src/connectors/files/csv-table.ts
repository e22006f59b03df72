import { counted, InputError, quoteValue } from '@halfstep/errors';
import { distinctNames } from '../../read/column-names.ts';
import { ROW_TOO_LONG, RowLedger } from '../../read/row-ledger.ts';
import { csvRelation, ScratchCsv } from '../../read/scratch-csv.ts';
import { emptySource, matchColumns } from '../../read/source-errors.ts';
import type { ReadOptions, SourceTable } from '../../source-table.ts';
import type { Workspace } from '../../workspace.ts';
import { detectLayout, SEP_LINE, type CsvLayout } from './csv-layout.ts';
import { csvPieces, type CsvPiece } from './csv-pieces.ts';
import { filledWidth, MAX_ROW_LENGTH, plainLinePattern } from './csv-record.ts';
import { literalPath } from './source-files.ts';
import type { TextFile } from './text-file.ts';
import { TextPass } from './text-pass.ts';

const HEAD_LENGTH = 60_000;

interface CsvFile {
  readonly text: TextFile;
  readonly layout: CsvLayout;
  /** For each of the table's columns, its index in this file. Absent if the order is the first file's. */
  readonly order?: number[];
}

/** DuckDB reads well-formed UTF-8 files in place. Any others are first rewritten as one scratch file. */
export async function openCsv(
  workspace: Workspace,
  name: string,
  texts: TextFile[],
  options: ReadOptions,
): Promise<SourceTable> {
  const files = await detectLayouts(texts, options);
  if (files.length === 0) throw emptySource(name);
  const [{ layout }] = files;
  const names = columnNames(layout);

  let ledger = new RowLedger(workspace, options.onBadRows);
  let scratch: ScratchCsv | undefined;
  let relation: string;
  if (await areTidy(files, ledger, new TextPass(workspace, name, texts))) {
    const paths = await Promise.all(files.map(({ text }) => literalPath(workspace, text.file.path)));
    relation = csvRelation(paths, names, layout, `header = ${layout.header !== undefined}`);
  } else {
    ledger = new RowLedger(workspace, options.onBadRows);
    scratch = new ScratchCsv(workspace, layout);
    const pass = new TextPass(workspace, name, texts);
    for (const file of files) await rewrite(file, layout, scratch, ledger, pass, options);
    relation = await scratch.finish(names);
  }

  const warnings = files.flatMap(({ text }) => text.warnings);
  if (layout.mayHaveHeader) {
    warnings.push(
      `The first line of ${files[0].text.file.name} was read as a row. If it is a header, set --header.`,
    );
  }
  const title = layout.header ? undefined : layout.titles.find((line) => !SEP_LINE.test(line));
  if (title !== undefined) {
    warnings.push(
      `${files[0].text.file.name} starts with ${quoteValue(title)}, which was left out as a title.`,
    );
  }
  return {
    name,
    columns: names.map((column) => ({ name: column, type: 'VARCHAR' })),
    relation,
    rowCount: ledger.rowCount,
    detected: {
      format: 'csv',
      files: files.map(({ text }) => text.file.name),
      delimiter: layout.delimiter,
      encoding: [...new Set(files.map(({ text }) => text.encoding))].join(', '),
      header: layout.header !== undefined,
      decimal: layout.decimal ?? '.',
    },
    leftOut: ledger,
    warnings,
    placeOf: async (index) => ledger.placeOf(index),
    release: async () => scratch?.remove(),
  };
}

function columnNames({ header, width }: CsvLayout): string[] {
  return distinctNames(header?.names ?? new Array<string>(width).fill(''));
}

async function detectLayouts(texts: TextFile[], options: ReadOptions): Promise<CsvFile[]> {
  const files: CsvFile[] = [];
  for (const text of texts) {
    const first = files.at(0);
    const expectedColumns = first?.layout.header?.names ?? options.expectedColumns;
    const layout = detectLayout(text.file.name, await text.head(HEAD_LENGTH), {
      ...options,
      expectedColumns,
    });
    if (!layout) continue;
    if (!first) {
      files.push({ text, layout });
    } else if (layout.header) {
      const order = matchColumns(
        first.text.file.name,
        columnNames(first.layout),
        text.file.name,
        columnNames(layout),
      );
      files.push({ text, layout, order: order.some((from, to) => from !== to) ? order : undefined });
    } else if (layout.width === first.layout.width) {
      // A later file may lack the header, as when the `split` command has cut one file into parts.
      files.push({ text, layout });
    } else {
      throw new InputError(
        'COLUMNS_DIFFER',
        `${text.file.name} has ${counted(layout.width, 'column')}, but ${first.text.file.name} has ${first.layout.width}. Name only the files that belong together, with a glob.`,
      );
    }
  }
  return files;
}

function isWrittenLike({ layout, order }: CsvFile, first: CsvLayout): boolean {
  return !order && layout.delimiter === first.delimiter && layout.newline === first.newline;
}

async function areTidy(files: CsvFile[], ledger: RowLedger, pass: TextPass): Promise<boolean> {
  const first = files[0].layout;
  const plainLine = new RegExp(`^${plainLinePattern(first.delimiter, first.newline, first.width)}`);
  for (const file of files) {
    const { text, layout } = file;
    const startsTidily = layout.header
      ? first.header && layout.body.line === 2 && plainLine.test(layout.header.text)
      : !first.header && layout.body.line === 1 && !text.hasByteOrderMark;
    if (!startsTidily || text.file.kind !== 'text' || !isWrittenLike(file, first)) return false;
    ledger.startFile(`${text.file.name}, line`);
    for await (const pieces of csvPieces(text, layout, true)) {
      if (text.encoding !== 'utf-8' || pieces.some(({ record }) => record)) return false;
      for (const { line, lines } of pieces) ledger.addRows(line, lines);
      await pass.advance(text);
    }
  }
  return true;
}

async function rewrite(
  file: CsvFile,
  first: CsvLayout,
  scratch: ScratchCsv,
  ledger: RowLedger,
  pass: TextPass,
  { keepsEmptyRows }: ReadOptions,
): Promise<void> {
  const { text, layout, order } = file;
  const { header, width, delimiter } = layout;
  const isHeader = (fields: string[]): boolean =>
    header?.names.every((name, column) => fields[column]?.replace(/^"(.*)"$/, '$1') === name) ?? false;

  function add({ text: written, line, lines, record }: CsvPiece): void {
    if (!record) {
      scratch.addLines(written);
      ledger.addRows(line, lines);
      return;
    }
    const { fields, unclosed } = record;
    const filled = filledWidth(fields);
    const fits = fields.length >= width && filled <= width;
    if (filled === 0 && !(keepsEmptyRows && fits)) {
      ledger.blankLines++;
    } else if (isHeader(fields) || (!fits && /^(#|```)/.test(written))) {
      ledger.otherLines++;
    } else if (written.length > MAX_ROW_LENGTH) {
      ledger.addBadRow(line, ROW_TOO_LONG);
    } else if (unclosed) {
      ledger.addBadRow(line, `a quote is opened and not closed in ${quoteValue(written.trim())}.`);
    } else if (!fits) {
      const found = counted(fields.length, 'field');
      const hint = filled > width ? ` A value that holds ${quoteValue(delimiter)} needs quotes.` : '';
      ledger.addBadRow(line, `${quoteValue(written.trim())} has ${found}, not ${width}.${hint}`);
    } else if (scratch.addRow(order?.map((column) => fields[column]) ?? fields.slice(0, width))) {
      ledger.addRows(line, 1);
    } else {
      ledger.addBadRow(line, ROW_TOO_LONG);
    }
  }

  ledger.startFile(`${text.file.name}, line`);
  ledger.blankLines += layout.blankLines;
  ledger.otherLines += layout.titles.length;
  for await (const pieces of csvPieces(text, layout, isWrittenLike(file, first))) {
    pieces.forEach(add);
    await pass.advance(text, scratch);
  }
}
