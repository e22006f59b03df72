import { checkArgument, checkPath, InputError, quoteValue } from '@halfstep/errors';
import { z } from 'zod';
import { CountVectorizerModel } from './count-vectorizer.ts';
import { HashingTF } from './hashing-tf.ts';
import { ImputerModel } from './imputer.ts';
import { LogisticRegressionModel } from './logistic-regression.ts';
import { OneHotEncoderModel } from './one-hot-encoder.ts';
import { unpackRecord, type PackedStage, type StageRecord } from './packed-stage.ts';
import { PipelineModel } from './pipeline.ts';
import { RareCategoryBinnerModel } from './rare-category-binner.ts';
import { RegexTokenizer } from './regex-tokenizer.ts';
import { SQLTransformer } from './sql-transformer.ts';
import type { Transformer } from './stage.ts';
import { readStageFile } from './stage-file.ts';
import { stageClassRule } from './stage-params.ts';
import { StandardScalerModel } from './standard-scaler.ts';
import { StopWordsRemover } from './stop-words-remover.ts';
import { IndexToString, StringIndexerModel } from './string-indexer.ts';
import { VectorAssembler } from './vector-assembler.ts';
import { Word2VecModel } from './word2vec.ts';

type StageClass = new (state: never) => Transformer;

const builtIn = new Map<string, StageClass>([
  ['CountVectorizerModel', CountVectorizerModel],
  ['HashingTF', HashingTF],
  ['ImputerModel', ImputerModel],
  ['IndexToString', IndexToString],
  ['LogisticRegressionModel', LogisticRegressionModel],
  ['OneHotEncoderModel', OneHotEncoderModel],
  ['PipelineModel', PipelineModel],
  ['RareCategoryBinnerModel', RareCategoryBinnerModel],
  ['RegexTokenizer', RegexTokenizer],
  ['SQLTransformer', SQLTransformer],
  ['StandardScalerModel', StandardScalerModel],
  ['StopWordsRemover', StopWordsRemover],
  ['StringIndexerModel', StringIndexerModel],
  ['VectorAssembler', VectorAssembler],
  ['Word2VecModel', Word2VecModel],
]);
const registered = new Map<string, StageClass>();

/** Lets `loadStage` make stages of your own kind, by passing the saved state to the class's constructor. */
export function registerStage(kind: string, stageClass: StageClass): void {
  checkArgument('registerStage: the kind', kind, z.string());
  checkArgument('registerStage: the second argument', stageClass, stageClassRule);
  if (builtIn.has(kind))
    throw new InputError(
      'BAD_STAGE',
      `${quoteValue(kind)} is the kind of a built-in stage. Choose another name.`,
    );
  registered.set(kind, stageClass);
}

function revive({ kind, state }: StageRecord): Transformer {
  if (kind === 'PipelineModel') return new PipelineModel((state as StageRecord[]).map(revive));
  const stageClass = builtIn.get(kind) ?? registered.get(kind);
  if (stageClass) return new stageClass(state as never);
  throw new InputError(
    'UNKNOWN_STAGE',
    `The saved stage is of the unknown kind ${quoteValue(kind)}. If it is your own, call registerStage before loading; if not, upgrade halfstep.`,
  );
}

export function unpackStage(packed: PackedStage): Transformer {
  return revive(unpackRecord(packed));
}

/** With `expected`, checks the stage's class and returns that type. */
export async function loadStage<Loaded extends Transformer = Transformer>(
  path: string,
  expected?: abstract new (state: never) => Loaded,
): Promise<Loaded> {
  // Loading accepts a file: URL too. Saving does not, as it stages a file in the path's folder.
  if (!((path as unknown) instanceof URL)) checkPath('loadStage', path);
  checkArgument('loadStage: the second argument', expected, stageClassRule.optional());
  const stage = unpackStage(await readStageFile(path));
  const { kind } = stage;
  if (!expected || stage instanceof expected) return stage as Loaded;
  throw new InputError('BAD_STAGE', `The stage at ${path} is a ${kind}, not a ${expected.name}.`);
}
