import { randomBytes } from 'node:crypto';
import { mkdir, readdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError, explainFileError, formatCount, quoteValue, redactPasswords } from '@halfstep/errors';
import type { IdDictionary } from '../id-dictionary.ts';
import { isServerUrl } from '../server-url.ts';
import { copyToFile } from '../sinks/parquet-staging.ts';
import { sqlString } from '../sql-text.ts';
import { writeStaged } from '../staged-folder.ts';
import type { Workspace } from '../workspace.ts';
import { readStage } from './saved-stages.ts';
import { ALS_MODEL_CLASS, type SparkModel } from './spark-model.ts';

const CHUNK_ROWS = 2048;

function sparkIds(ids: IdDictionary, side: string): Int32Array {
  const numbers = new Int32Array(ids.size);
  let [example, misfits] = ['', 0];
  for (let index = 0; index < ids.size; index++) {
    const id = ids.id(index);
    numbers[index] = Number(id);
    if (String(numbers[index]) !== id && misfits++ === 0) example = id;
  }
  if (misfits === 0) return numbers;
  throw new InputError(
    'ID_NOT_INT32',
    `Spark's ids are plainly written whole numbers from -2147483648 to 2147483647, and the ${side} id ` +
      `${quoteValue(example)} is not one (${formatCount(misfits)} of ${formatCount(ids.size)} are not). ` +
      'Train on a column of such numbers, or publish the recommendations instead.',
  );
}

async function checkFolder(folder: string, overwrite: boolean): Promise<void> {
  if (isServerUrl(folder)) {
    throw new InputError(
      'BAD_PATH',
      `Cannot write ${redactPasswords(folder)}. Export to a folder, then copy it.`,
    );
  }
  const names = await readdir(folder).catch((error: NodeJS.ErrnoException) => {
    if (error.code !== 'ENOENT') throw error;
    return [];
  });
  if (names.length === 0) return;
  if ((await readStage(folder))?.kind !== 'ALSModel') {
    throw new InputError(
      'NOT_OURS',
      `Will not replace ${folder}: it is not a saved ALSModel. Choose another name.`,
    );
  }
  if (!overwrite) {
    throw new InputError(
      'ALREADY_EXISTS',
      `${folder} already holds a model. Choose another name, or set --overwrite.`,
    );
  }
}

async function writeFactors(
  workspace: Workspace,
  folder: string,
  ids: Int32Array,
  factors: Float32Array,
  rank: number,
): Promise<void> {
  const { ARRAY, FLOAT, INTEGER, DuckDBDataChunk } = await import('@duckdb/node-api');
  const { default: duckdb } = await import('@duckdb/node-bindings');
  const fill = (
    vector: ReturnType<typeof duckdb.array_vector_get_child>,
    values: Int32Array | Float32Array,
  ): void => duckdb.copy_data_to_vector(vector, 0, values.buffer as ArrayBuffer, 0, values.byteLength);
  const table = workspace.tableName('spark_factors');
  await workspace.run(`CREATE TABLE ${table} (id INTEGER, features FLOAT[${rank}])`);
  await workspace.connect(async (connection) => {
    const appender = await connection.createAppender(table);
    const rows = DuckDBDataChunk.create([INTEGER, ARRAY(FLOAT, rank)]);
    for (let from = 0; from < ids.length; from += CHUNK_ROWS) {
      const to = Math.min(from + CHUNK_ROWS, ids.length);
      rows.rowCount = to - from;
      // Slices are copies, because the bindings take no shared memory.
      fill(duckdb.data_chunk_get_vector(rows.chunk, 0), ids.slice(from, to));
      const features = duckdb.array_vector_get_child(duckdb.data_chunk_get_vector(rows.chunk, 1));
      fill(features, factors.slice(from * rank, to * rank));
      appender.appendDataChunk(rows);
    }
    appender.closeSync();
  });
  await mkdir(folder);
  const path = sqlString(join(folder, 'part-00000.snappy.parquet'));
  await copyToFile(
    workspace,
    `COPY (SELECT id, features::FLOAT[] AS features FROM ${table}) TO ${path} (FORMAT parquet, COMPRESSION snappy)`,
  ).finally(() => workspace.run(`DROP TABLE ${table}`));
}

/** Spark reads only the first line, and refuses any parameter that its ALSModel lacks, as blockSize before 3.0. */
function metadataLine({ rank, userCol, itemCol, coldStartStrategy }: SparkModel): string {
  return `${JSON.stringify({
    class: ALS_MODEL_CLASS,
    timestamp: Date.now(),
    sparkVersion: '2.4.0',
    uid: `als_${randomBytes(6).toString('hex')}`,
    paramMap: { userCol, itemCol, coldStartStrategy, predictionCol: 'prediction' },
    defaultParamMap: {},
    rank,
  })}\n`;
}

/** Writes a folder for `ALSModel.load`, beside its destination, and renames it into place. */
export async function writeSparkModel(
  workspace: Workspace,
  folder: string,
  model: SparkModel,
  { overwrite = false }: { readonly overwrite?: boolean } = {},
): Promise<void> {
  const { rank, users, items } = model;
  const [userIds, itemIds] = [sparkIds(users.ids, 'user'), sparkIds(items.ids, 'item')];
  try {
    await checkFolder(folder, overwrite);
    await writeStaged(folder, async (staging) => {
      await writeFactors(workspace, join(staging, 'userFactors'), userIds, users.factors, rank);
      await writeFactors(workspace, join(staging, 'itemFactors'), itemIds, items.factors, rank);
      await mkdir(join(staging, 'metadata'));
      await writeFile(join(staging, 'metadata', 'part-00000'), metadataLine(model));
    });
  } catch (error) {
    throw explainFileError(error, `write ${folder}`);
  }
}
