import { InputError, quoteValue } from '@halfstep/errors';
import { isMysqlUrl } from '../mysql/address.ts';
import { refuseMysqlOptions } from '../mysql/options.ts';
import { openMysql } from '../mysql/source.ts';
import type { ReadOptions, Source, SourceTable } from '../source-table.ts';
import type { Workspace } from '../workspace.ts';
import { isArrowTable, openArrowFiles, openArrowTable } from './arrow-table.ts';
import { openCsv } from './csv-table.ts';
import { looksLikeJson, openJson } from './json-table.ts';
import { explainParquetError, openParquet } from './parquet-table.ts';
import { openRows } from './record-table.ts';
import { emptySource } from './source-errors.ts';
import { type SourceFile, findFiles } from './source-files.ts';
import { TextFile } from './text-file.ts';

/** The one way in for any table. */
export async function openTable(
  workspace: Workspace,
  source: Source,
  options: ReadOptions = {},
): Promise<SourceTable> {
  if (isMysqlUrl(source)) return openMysql(workspace, source, options);
  refuseMysqlOptions(options);
  if (Array.isArray(source)) return openRows(workspace, source, options);
  if (isArrowTable(source)) return openArrowTable(workspace, source, options);
  if (typeof source !== 'string' || source === '') {
    throw new InputError(
      'UNSUPPORTED_SOURCE',
      `A source is a path, an array of rows or an Arrow table, not ${quoteValue(source)}.`,
    );
  }
  return openFiles(workspace, source, await findFiles(workspace, source), options);
}

/** Opens a source for the length of `work`. */
export async function withTable<T>(
  workspace: Workspace,
  source: Source,
  options: ReadOptions,
  work: (table: SourceTable) => Promise<T>,
): Promise<T> {
  const table = await openTable(workspace, source, options);
  try {
    return await work(table);
  } catch (error) {
    // Parquet is the one format whose pages nothing has looked at before now.
    throw table.detected.format === 'parquet' ? explainParquetError(workspace, table.name, error) : error;
  } finally {
    await table.release();
  }
}

async function openFiles(
  workspace: Workspace,
  name: string,
  files: SourceFile[],
  options: ReadOptions,
): Promise<SourceTable> {
  const texts = files.map((file) => new TextFile(file, options.encoding, workspace.signal));
  const examples = new Map<string, string>();
  for (const text of texts) {
    const format = await formatOf(text);
    if (format && !examples.has(format)) examples.set(format, text.file.name);
  }
  if (examples.size > 1) {
    const found = [...examples].map(([format, file]) => `${format} (${file})`).join(' and ');
    throw new InputError(
      'MIXED_FORMATS',
      `${name} holds ${found}. Name the files of one format, with a glob.`,
    );
  }
  if (examples.has('Parquet')) return openParquet(workspace, name, files);
  if (examples.has('Arrow')) return openArrowFiles(workspace, name, files, options);
  if (examples.has('JSON')) return openJson(workspace, name, texts, options);
  if (examples.has('delimited text')) return openCsv(workspace, name, texts, options);
  throw emptySource(name);
}

async function formatOf(
  text: TextFile,
): Promise<'Parquet' | 'Arrow' | 'JSON' | 'delimited text' | undefined> {
  if (text.file.kind === 'parquet') return 'Parquet';
  if (text.file.kind === 'arrow') return 'Arrow';
  const head = await text.head(1_000);
  if (head === '') return undefined;
  return looksLikeJson(head) ? 'JSON' : 'delimited text';
}
