import type { Frame } from '../frame/frame.ts';
import { packStage } from './packed-stage.ts';
import { writeStageFile, type SaveStageOptions } from './stage-file.ts';

export interface StageOptions {
  readonly signal?: AbortSignal;
}

/** A stage that is ready to use: it needs no fitting, or has been fitted. */
export abstract class Transformer<State = unknown> {
  /** The name under which `registerStage` knows how to make it again from its state. */
  abstract readonly kind: string;
  /** All that it needs: JSON values and typed arrays, nested in any way. */
  readonly state: State;

  constructor(state: State) {
    this.state = state;
  }

  abstract transform(frame: Frame, options?: StageOptions): Promise<Frame>;

  /** Writes one file, which `loadStage` reads. */
  async save(path: string, options: SaveStageOptions = {}): Promise<void> {
    await writeStageFile(path, packStage(this), options);
  }
}

/** A stage that learns from data. */
export interface Estimator<Model extends Transformer = Transformer> {
  fit(frame: Frame, options?: StageOptions): Promise<Model>;
}

export type Stage = Estimator | Transformer;
