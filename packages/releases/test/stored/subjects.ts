import type { Subject } from './subject.ts';
import { checkpoints } from './subjects/checkpoints.ts';
import { explicitModel, implicitModel, twoStageModel } from './subjects/models.ts';
import { queue } from './subjects/queue.ts';
import { runs } from './subjects/runs.ts';
import { searches } from './subjects/searches.ts';
import { stages } from './subjects/stages.ts';
import { versions } from './subjects/versions.ts';

/** By the names of their folders. One that any release recorded must stay. */
export const SUBJECTS: Readonly<Record<string, Subject>> = {
  'implicit-model': implicitModel,
  'explicit-model': explicitModel,
  'two-stage-model': twoStageModel,
  stages,
  checkpoints,
  searches,
  runs,
  versions,
  queue,
};
