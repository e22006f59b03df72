import { existsSync } from 'node:fs';
import { quoteValue } from '@halfstep/errors';
import { IdIndex, idOrderSql } from '@halfstep/interactions';
import type { Embedding } from '@halfstep/model';
import { PagedMatrix, Spool } from '@halfstep/resources';
import {
  explainParquetError,
  openTable,
  streamChunks,
  type SourceTable,
  type Workspace,
} from '@halfstep/tables';
import { damagedModel } from './spark-model.ts';

const PAGE_VALUES = 2 ** 19;

/** Where a StringIndexer keeps its labels, and which of its columns is meant. */
export interface IndexerLabels {
  readonly folder: string;
  readonly column: number;
}

async function openPart(workspace: Workspace, folder: string): Promise<SourceTable> {
  if (!existsSync(folder)) throw damagedModel(folder, 'is missing');
  return openTable(workspace, folder);
}

function typeOf({ columns }: SourceTable, name: string): string {
  return columns.find((column) => column.name === name)?.type ?? '';
}

/** SQL for the rows `(id, label)`. Spark 2 kept one list, and later versions keep one for each column. */
async function labelsSql(workspace: Workspace, { folder, column }: IndexerLabels): Promise<string> {
  const table = await openPart(workspace, folder);
  const list = typeOf(table, 'labelsArray') ? `labelsArray[${column + 1}]` : 'labels';
  return `SELECT generate_subscripts(${list}, 1) - 1 AS id, unnest(${list}) AS label FROM ${table.relation}`;
}

async function checkRows(workspace: Workspace, table: string, folder: string, rank: number): Promise<void> {
  const [bad] = await workspace.rows<{ saved: unknown; problem: string }>(
    `FROM (SELECT saved, CASE
       WHEN id IS NULL THEN 'is not a known id'
       WHEN id = lag(id) OVER () THEN 'stands twice'
       WHEN len(features) IS DISTINCT FROM ${rank} THEN 'does not have the ${rank} factors of the model''s rank'
       WHEN len(list_filter(features, lambda value: isfinite(value))) < ${rank} THEN 'has a factor that is not a number'
     END AS problem FROM ${table}) WHERE problem IS NOT NULL LIMIT 1`,
  );
  if (bad) throw damagedModel(`In ${folder}, the id ${quoteValue(bad.saved)}`, bad.problem);
}

export async function readFactors(
  workspace: Workspace,
  folder: string,
  rank: number,
  labels: IndexerLabels | undefined,
): Promise<Embedding> {
  const source = await openPart(workspace, folder);
  if (
    !/^(INTEGER|BIGINT) (FLOAT|DOUBLE)\[\]$/.test(`${typeOf(source, 'id')} ${typeOf(source, 'features')}`)
  ) {
    throw damagedModel(folder, 'does not hold Parquet files with the columns id and features');
  }
  const table = workspace.tableName('spark_factors');
  const join = labels ? `LEFT JOIN (${await labelsSql(workspace, labels)}) USING (id)` : '';
  try {
    await workspace.run(`CREATE TABLE ${table} AS FROM (
      SELECT id AS saved, ${labels ? 'label' : 'id::VARCHAR'} AS id, features::FLOAT[] AS features
      FROM ${source.relation} ${join}) ORDER BY ${idOrderSql('id')}`);
  } catch (error) {
    throw explainParquetError(workspace, folder, error);
  }
  try {
    await checkRows(workspace, table, folder, rank);
    const ids = (await IdIndex.of(workspace, table, 'id')).dictionary;
    if (ids.size === 0) throw damagedModel(folder, 'holds no factors');
    const factors = new Spool<Float32Array>(Float32Array, 'factors');
    let [page, filled] = [new Float32Array(PAGE_VALUES), 0];
    await streamChunks(workspace, `SELECT unnest(features) FROM ${table}`, (chunk) => {
      if (filled + chunk.rowCount > page.length) {
        factors.append(page.subarray(0, filled));
        [page, filled] = [new Float32Array(PAGE_VALUES), 0];
      }
      page.set(chunk.numbers(0, Float32Array), filled);
      filled += chunk.rowCount;
      return true;
    });
    factors.append(page.subarray(0, filled));
    return { ids, factors: new PagedMatrix(factors, rank) };
  } finally {
    await workspace.run(`DROP TABLE ${table}`);
  }
}
