import { InputError, quoteValue } from '@halfstep/errors';
import { fileConnector } from '../connectors/files/connector.ts';
import { explainParquetError } from '../connectors/files/parquet-table.ts';
import { isArrowTable, openArrowTable } from '../connectors/memory/arrow-table.ts';
import { openRows } from '../connectors/memory/record-table.ts';
import { refuseMysqlOptions } from '../connectors/mysql/options.ts';
import { connectorFor } from '../connectors/registry.ts';
import type { ReadOptions, Source, SourceTable } from '../source-table.ts';
import type { Workspace } from '../workspace.ts';

/** Opens any source as a table. The caller must release it, or close the workspace. */
export async function openTable(
  workspace: Workspace,
  source: Source,
  options: ReadOptions = {},
): Promise<SourceTable> {
  if (typeof source === 'string' && source !== '')
    return (connectorFor(source).open ?? fileConnector.open)(workspace, source, options);
  refuseMysqlOptions(options);
  if (Array.isArray(source)) return openRows(workspace, source, options);
  if (isArrowTable(source)) return openArrowTable(workspace, source, options);
  throw new InputError(
    'UNSUPPORTED_SOURCE',
    `A source is a path, an array of rows or an Arrow table, not ${quoteValue(source)}.`,
  );
}

/** Opens a source, runs `work` on it, and then releases it. */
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
    // Opening a Parquet file reads only its footer, so damaged pages first show up during `work`.
    throw table.detected.format === 'parquet' ? explainParquetError(workspace, table.name, error) : error;
  } finally {
    await table.release();
  }
}
