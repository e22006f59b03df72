import { createReadStream } from 'node:fs';
import { appendFile } from 'node:fs/promises';
import { join } from 'node:path';
import { messageOf } from '@halfstep/errors';
import { sqlString } from '../sql-text.ts';
import { Workspace } from '../workspace.ts';
import { textEncoder } from './encode-result.ts';
import type { ResultColumn } from './result-table.ts';
import type { Staging } from './sink.ts';
import { StagedFile } from './staged-file.ts';

const DUCKDB_TYPES = { text: 'VARCHAR', int: 'INTEGER', float: 'FLOAT' };

/** Runs a COPY. DuckDB reports a full disk in words alone, so that error gets the system's code. */
export async function copyToFile(workspace: Workspace, sql: string): Promise<void> {
  try {
    await workspace.run(sql);
  } catch (error) {
    const isFull = /No space left on device|Disk quota exceeded|File too large/.test(messageOf(error));
    throw isFull ? Object.assign(error as Error, { code: 'ENOSPC' }) : error;
  }
}

/** Rows reach DuckDB through a scratch CSV file, so they need not fit in memory. */
export async function stageParquet(
  path: string,
  columns: readonly ResultColumn[],
  signal: AbortSignal | undefined,
): Promise<Staging> {
  const workspace = await Workspace.open({ signal });
  const file = await StagedFile.create(path).catch(async (error: unknown) => {
    await workspace.close();
    throw error;
  });
  const [csv, parquet] = ['rows.csv', 'rows.parquet'].map((name) => join(workspace.scratchFolder, name));
  const encoder = textEncoder(columns, 'csv', { escapeFormulas: false });
  const types = columns.map(({ name, type }) => `${sqlString(name)}: '${DUCKDB_TYPES[type]}'`);
  let head = encoder.head;
  return {
    async write(batch) {
      await appendFile(csv, Buffer.concat([head, encoder.rows(batch)]));
      head = Buffer.alloc(0);
    },
    async finish() {
      await copyToFile(
        workspace,
        `COPY (FROM read_csv(${sqlString(csv)}, columns = {${types.join(', ')}}, header = true,
           auto_detect = false, delim = ',', quote = '"', escape = '"', new_line = '\\n',
           allow_quoted_nulls = false))
         TO ${sqlString(parquet)} (FORMAT parquet)`,
      );
      await file.append(createReadStream(parquet, { highWaterMark: 1 << 20 }));
      await file.finish();
    },
    swap: () => file.swap(),
    close: () => file.close().finally(() => workspace.close()),
  };
}
