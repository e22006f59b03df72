import { readFile, readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { explainFileError } from '@halfstep/errors';
import { damagedModel } from './spark-model.ts';

/** Anything that Spark ML has saved: a folder with `metadata/` in it. */
export interface SavedStage {
  readonly folder: string;
  /** Without its package, such as `ALSModel`. */
  readonly kind: string;
  readonly rank: unknown;
  readonly params: Readonly<Record<string, unknown>>;
}

const TUNED_KINDS = ['CrossValidatorModel', 'TrainValidationSplitModel'];
/** Only a link that leads in a circle nests this deep. */
const MAX_DEPTH = 16;

async function listVisible(folder: string): Promise<string[]> {
  const names = await readdir(folder).catch((error: NodeJS.ErrnoException) => {
    if (error.code === 'ENOENT' || error.code === 'ENOTDIR') return [];
    throw explainFileError(error, `read ${folder}`);
  });
  return names.filter((name) => !/^[._]/.test(name)).sort();
}

/** Undefined where Spark has saved nothing. */
export async function readStage(folder: string): Promise<SavedStage | undefined> {
  const place = join(folder, 'metadata');
  for (const name of await listVisible(place)) {
    const path = join(place, name);
    const bytes = await readFile(path).catch((error: unknown) => {
      throw explainFileError(error, `read ${path}`);
    });
    if (bytes.length === 0) continue;
    try {
      // A cluster that is set to compress its output compresses this too.
      const saved = JSON.parse((name.endsWith('.gz') ? gunzipSync(bytes) : bytes).toString());
      const params = { ...saved.defaultParamMap, ...saved.paramMap };
      return { folder, kind: saved.class.split('.').at(-1), rank: saved.rank, params };
    } catch {
      throw damagedModel(path, "is not Spark's metadata");
    }
  }
  return undefined;
}

/** The stages that a row passes through: a pipeline's in order, and a search's best model. */
export async function leafStages(stage: SavedStage, depth = 0): Promise<SavedStage[]> {
  const isPipeline = stage.kind === 'PipelineModel';
  if (!isPipeline && !TUNED_KINDS.includes(stage.kind)) return [stage];
  if (depth > MAX_DEPTH) throw damagedModel(stage.folder, `lies more than ${MAX_DEPTH} models deep`);
  const parent = isPipeline ? join(stage.folder, 'stages') : stage.folder;
  const names = isPipeline ? await listVisible(parent) : ['bestModel'];
  // A missing stage could be the one that says what the ids stand for.
  const { stageUids = names } = stage.params;
  if (isPipeline && (stageUids as unknown[]).length !== names.length)
    throw damagedModel(parent, 'lacks a stage');
  const leaves: SavedStage[] = [];
  for (const folder of names.map((name) => join(parent, name))) {
    const inner = await readStage(folder);
    if (!inner) throw damagedModel(folder, 'has no metadata');
    leaves.push(...(await leafStages(inner, depth + 1)));
  }
  return leaves;
}
