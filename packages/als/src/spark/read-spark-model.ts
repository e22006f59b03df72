import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import { explainFileError, InputError, quoteValue, redactValue } from '@halfstep/errors';
import { isServerUrl } from '@halfstep/storage';
import type { Workspace } from '@halfstep/tables';
import { readFactors, type IndexerLabels } from './read-factors.ts';
import { leafStages, readStage, type SavedStage } from './saved-stages.ts';
import { damagedModel, type SparkModel } from './spark-model.ts';

/** The folders of users and of items: in spark.ml, and in the older spark.mllib. */
const FACTOR_FOLDERS = new Map([
  ['ALSModel', ['userFactors', 'itemFactors']],
  ['MatrixFactorizationModel', ['data/user', 'data/product']],
]);

function notAModel(folder: string, reason: string): InputError {
  return new InputError('NOT_A_SPARK_MODEL', `Cannot import ${redactValue(folder)}: ${reason}.`);
}

async function stagesIn(folder: string): Promise<SavedStage[]> {
  if (isServerUrl(folder)) throw notAModel(folder, 'it is not on this machine. Copy the folder here first');
  await stat(folder).catch((error: unknown) => {
    throw explainFileError(error, `read ${folder}`);
  });
  const stage = await readStage(folder);
  if (stage) return leafStages(stage);
  throw notAModel(folder, 'it has no metadata/part-00000. Give the folder that model.save(path) wrote');
}

/** Where a StringIndexer made the column, the model's ids are only its numbers for the real ones. */
function realColumn(column: string, stages: readonly SavedStage[]): { name: string; labels?: IndexerLabels } {
  for (const { kind, folder, params } of stages) {
    const [inputs, outputs] = ['input', 'output'].map((end) =>
      [params[`${end}Cols`] ?? params[`${end}Col`]].flat(),
    );
    const at = outputs.indexOf(column);
    if (kind !== 'StringIndexerModel' || at < 0) continue;
    return { name: String(inputs[at]), labels: { folder: join(folder, 'data'), column: at } };
  }
  return { name: column };
}

/** Reads a saved ALS model: alone, in a pipeline, or as the best model of a search. */
export async function readSparkModel(workspace: Workspace, folder: string): Promise<SparkModel> {
  const stages = await stagesIn(folder);
  const models = stages.filter(({ kind }) => FACTOR_FOLDERS.has(kind));
  if (models.length > 1) {
    throw notAModel(folder, `it holds several models. Give one of ${models.map((m) => m.folder).join(', ')}`);
  }
  const [model] = models;
  if (!model) {
    const kinds = stages.map(({ kind }) => kind).join(', ') || 'nothing';
    throw notAModel(folder, `it holds ${kinds} and no ALSModel. Save the model that fit() returns`);
  }
  const { rank, params } = model;
  if (typeof rank !== 'number' || !Number.isSafeInteger(rank) || rank < 1) {
    throw damagedModel(join(model.folder, 'metadata'), `gives the rank ${quoteValue(rank)}`);
  }
  const [userFolder, itemFolder] = (FACTOR_FOLDERS.get(model.kind) ?? []).map((name) =>
    join(model.folder, name),
  );
  const earlier = stages.slice(0, stages.indexOf(model));
  const user = realColumn(String(params.userCol ?? 'user'), earlier);
  const item = realColumn(String(params.itemCol ?? 'item'), earlier);
  return {
    rank,
    users: await readFactors(workspace, userFolder, rank, user.labels),
    items: await readFactors(workspace, itemFolder, rank, item.labels),
    userCol: user.name,
    itemCol: item.name,
    coldStartStrategy: String(params.coldStartStrategy).toLowerCase() === 'drop' ? 'drop' : 'nan',
  };
}
