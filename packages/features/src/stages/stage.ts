import { checkArgument, checkParams, checkPath, mustBe, signalRule } from '@halfstep/errors';
import { z } from 'zod';
import { Frame } from '../frame/frame.ts';
import { packStage } from './packed-stage.ts';
import { writeStageFile, type SaveStageOptions } from './stage-file.ts';

export interface StageOptions {
  readonly signal?: AbortSignal;
}

const optionsSchema = z.strictObject({ signal: signalRule.optional() });
const frameRule = mustBe(
  'a Frame, from Frame.fromRows(rows) or await Frame.read(source)',
  (given) => given instanceof Frame,
);
const saveSchema = z.strictObject({ overwrite: z.boolean().optional() });

/** Every `fit` and `transform` calls this first, since no compiler checks a JavaScript caller's arguments. */
export function checkCall(method: string, frame: Frame, options?: StageOptions): void {
  checkArgument(`${method}: the frame`, frame, frameRule, 'BAD_VALUE');
  checkParams(method, optionsSchema, options).signal?.throwIfAborted();
}

/** A stage that is ready to use: it needs no fitting, or has been fitted. */
export abstract class Transformer<State = unknown> {
  /** The name under which `registerStage` knows how to make it again from its state. */
  abstract readonly kind: string;
  /** Everything that `save` stores of the stage: JSON values and typed arrays, nested in any way. */
  readonly state: State;

  constructor(state: State) {
    this.state = state;
  }

  abstract transform(frame: Frame, options?: StageOptions): Promise<Frame>;

  /** Writes one file, which `loadStage` reads. */
  async save(path: string, options: SaveStageOptions = {}): Promise<void> {
    checkPath('save', path);
    await writeStageFile(path, packStage(this), checkParams('save', saveSchema, options));
  }
}

/** A stage that learns from data. */
export interface Estimator<Model extends Transformer = Transformer> {
  fit(frame: Frame, options?: StageOptions): Promise<Model>;
}

export type Stage = Estimator | Transformer;
