import { intervalSchema, type RunRecord } from '@halfstep/pipeline';
import { z } from 'zod';

export type Evaluation = NonNullable<RunRecord['evaluation']>;
export type Scorecard = NonNullable<Evaluation['newUsers']>;
export type Interval = NonNullable<Scorecard['intervals']>[string];
export type Difference = NonNullable<Scorecard['againstBaseline']>[string];

export const intervals = z.record(z.string(), intervalSchema).describe('The 95% interval of each metric');
