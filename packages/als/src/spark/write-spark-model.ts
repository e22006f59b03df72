import { randomBytes } from 'node:crypto';
import { mkdir, readdir, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { explainFileError, formatCount, InputError, quoteValue, redactValue } from '@halfstep/errors';
import type { IdDictionary } from '@halfstep/interactions';
import type { PagedMatrix } from '@halfstep/resources';
import { checkSteadily, isServerUrl, writeFolder } from '@halfstep/storage';
import { checkFolderSpares, parquetEncoder, type Workspace } from '@halfstep/tables';
import type { SchemaElement } from 'hyparquet-writer';
import { readStage } from './saved-stages.ts';
import { ALS_MODEL_CLASS, type SparkModel } from './spark-model.ts';

const GROUP_VALUES = 250_000;
/** As Spark writes `id int, features array<float>`. */
const FACTOR_SCHEMA: SchemaElement[] = [
  { name: 'spark_schema', num_children: 2 },
  { name: 'id', type: 'INT32', repetition_type: 'REQUIRED' },
  { name: 'features', converted_type: 'LIST', repetition_type: 'OPTIONAL', num_children: 1 },
  { name: 'list', repetition_type: 'REPEATED', num_children: 1 },
  { name: 'element', type: 'FLOAT', repetition_type: 'REQUIRED' },
];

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
      `Cannot write ${redactValue(folder)}. Export to a folder, then copy it.`,
    );
  }
  await checkFolderSpares(folder);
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

async function* factorFile(
  ids: Int32Array,
  factors: PagedMatrix,
  rank: number,
  signal: AbortSignal | undefined,
): AsyncIterable<Uint8Array> {
  const encoder = await parquetEncoder(FACTOR_SCHEMA);
  const groupRows = Math.ceil(GROUP_VALUES / rank);
  for (let from = 0; from < ids.length; from += groupRows) {
    signal?.throwIfAborted();
    const group = ids.subarray(from, from + groupRows);
    const values = factors.slice(from, from + group.length);
    const features = Array.from(group, (_, row) => {
      const vector: number[] = [];
      for (let at = row * rank; vector.length < rank; at++) vector.push(values[at]);
      return vector;
    });
    yield await encoder.rowGroup([
      { name: 'id', data: group, encoding: 'PLAIN' },
      { name: 'features', data: features, encoding: 'PLAIN', codec: 'UNCOMPRESSED', statistics: false },
    ]);
  }
  yield await encoder.tail();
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
  const check = (): Promise<void> => checkFolder(folder, overwrite);
  const fill = async (staging: string): Promise<void> => {
    for (const [path, content] of [
      ['userFactors/part-00000.parquet', factorFile(userIds, users.factors, rank, workspace.signal)],
      ['itemFactors/part-00000.parquet', factorFile(itemIds, items.factors, rank, workspace.signal)],
      ['metadata/part-00000', metadataLine(model)],
    ] as const) {
      await mkdir(join(staging, dirname(path)));
      await writeFile(join(staging, path), content);
    }
  };
  try {
    await checkSteadily(folder, check);
    await writeFolder(folder, fill, { check, signal: workspace.signal });
  } catch (error) {
    throw explainFileError(error, `write ${folder}`);
  }
}
