import type { OnProgress } from '@halfstep/executor';
import {
  cleanHeldOut,
  encodeInteractions,
  kFolds,
  splitInteractions,
  type CleanOptions,
  type Interactions,
} from '@halfstep/interactions';
import type { SourceRows } from '@halfstep/serving';
import type { Job } from '../job/job-schema.ts';

export type TestRows = Pick<SourceRows, 'rows' | 'hasRating'>;

export interface HeldOut {
  readonly parts: readonly { readonly train: Interactions; readonly test: Interactions }[];
  readonly cutoff?: string;
  readonly drop: () => Promise<void>;
}

const DEFAULT_FOLDS = 5;

export async function holdOut(
  rows: Interactions,
  { by, folds, ...options }: NonNullable<Job['split']>,
): Promise<HeldOut> {
  if (by === 'kFold') {
    const dealt = await kFolds(rows, folds ?? DEFAULT_FOLDS, options.seed);
    return { parts: dealt.folds, drop: dealt.drop };
  }
  const { train, test, cutoff, drop } = await splitInteractions(rows, { by, ...options });
  return { parts: [{ train, test }], cutoff, drop };
}

export async function encodeTestRows(
  test: Interactions,
  cleaning: CleanOptions,
  onProgress: OnProgress,
): Promise<TestRows> {
  const { interactions, drop } = await cleanHeldOut(test, cleaning);
  const rows = await encodeInteractions(interactions, { withTime: true, onProgress });
  await drop();
  return { rows, hasRating: interactions.hasRating };
}
