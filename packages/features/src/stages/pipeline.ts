import { checkArgument, InputError, mustBe } from '@halfstep/errors';
import type { Frame } from '../frame/frame.ts';
import type { StageRecord } from './packed-stage.ts';
import { checkCall, Transformer, type Estimator, type Stage, type StageOptions } from './stage.ts';
import { stageClassRule } from './stage-params.ts';

/** A sequence of stages, each fitted on the output of those before it. */
export class Pipeline implements Estimator<PipelineModel> {
  readonly stages: readonly Stage[];

  constructor(stages: readonly Stage[]) {
    const isStage = (stage: Stage): boolean =>
      stage instanceof Transformer || typeof stage?.fit === 'function';
    if (!Array.isArray(stages) || !stages.every(isStage))
      throw new InputError(
        'BAD_STAGE',
        'A pipeline takes an array of stages, each a Transformer or an object with a fit method.',
      );
    this.stages = [...stages];
  }

  async fit(frame: Frame, options: StageOptions = {}): Promise<PipelineModel> {
    checkCall('Pipeline.fit', frame, options);
    const lastToFit = this.stages.findLastIndex((stage) => 'fit' in stage);
    const fitted: Transformer[] = [];
    let current = frame;
    for (const [index, stage] of this.stages.entries()) {
      options.signal?.throwIfAborted();
      fitted.push('fit' in stage ? await stage.fit(current, options) : stage);
      if (index < lastToFit) current = await fitted[index].transform(current, options);
    }
    return new PipelineModel(fitted);
  }
}

export class PipelineModel extends Transformer<readonly StageRecord[]> {
  readonly kind = 'PipelineModel';
  readonly stages: readonly Transformer[];

  constructor(stages: readonly Transformer[]) {
    const areFitted = (given: unknown): boolean =>
      Array.isArray(given) && given.every((stage) => typeof stage?.transform === 'function');
    checkArgument(
      'PipelineModel: the argument',
      stages,
      mustBe('an array of fitted stages', areFitted),
      'BAD_STAGE',
    );
    super(stages.map(({ kind, state }) => ({ kind, state })));
    this.stages = [...stages];
  }

  /** The last stage of that class. */
  stage<Found extends Transformer>(stageClass: abstract new (state: never) => Found): Found {
    checkArgument('stage: the argument', stageClass, stageClassRule);
    const found = this.stages.findLast((stage) => stage instanceof stageClass);
    if (found) return found as Found;
    throw new InputError(
      'BAD_STAGE',
      `The pipeline has no ${stageClass.name}. It has ${this.stages.map(({ kind }) => kind).join(', ')}.`,
    );
  }

  async transform(frame: Frame, options: StageOptions = {}): Promise<Frame> {
    checkCall('PipelineModel.transform', frame, options);
    let current = frame;
    for (const stage of this.stages) {
      options.signal?.throwIfAborted();
      current = await stage.transform(current, options);
    }
    return current;
  }
}
