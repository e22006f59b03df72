import { alsSchema } from '@halfstep/als';
import {
  callbackRule,
  checkPath,
  checkSettings,
  InputError,
  mustBe,
  optionsOf,
  signalRule,
} from '@halfstep/errors';
import { evaluateFields, interactionOptionsSchema, tableFields } from '@halfstep/pipeline';
import { filterSchema, maxPerSchema, SIMILAR_BY } from '@halfstep/serving';
import { z } from 'zod';
import type { RecommendOptions, SimilarOptions } from './lists.ts';
import type { ComputeOptions, LimitOptions, RunOptions } from './options.ts';

/** A check for each key of an options type, so that the build fails when a new option has none. */
export type Checks<Options> = Record<keyof Options, z.ZodType>;

const ids = mustBe(
  'a list of ids',
  (value) => Symbol.iterator in Object(value) || ['number', 'bigint'].includes(typeof value),
);
const flag = z.boolean().optional();
const names = z.array(z.string()).optional();
const { source, delimiter, header, encoding } = tableFields;

export const LIMITS = {
  memory: mustBe(
    'a number of bytes, or a size such as "4g"',
    (value) => typeof value === 'string' || Number.isFinite(value),
  ).optional(),
  home: z.string().optional(),
} satisfies Checks<LimitOptions>;
export const LOCAL = {
  ...LIMITS,
  signal: signalRule.optional(),
  onWarning: callbackRule.optional(),
};
export const COMPUTE = { master: z.string().optional(), ...LOCAL } satisfies Checks<ComputeOptions>;
export const RUN = {
  ...COMPUTE,
  onProgress: callbackRule.optional(),
} satisfies Checks<RunOptions>;
export const READ = interactionOptionsSchema.shape;
export const SAVE = { overwrite: flag, ...LIMITS };
const candidateSource = mustBe('a CandidateSource, with name, fit and open', (value) => {
  const { name, fit, open } = Object(value) as Record<string, unknown>;
  return typeof name === 'string' && typeof fit === 'function' && typeof open === 'function';
});
export const SOURCES = { sources: z.array(candidateSource).optional() };
export const OWN_METRICS = z.record(z.string(), callbackRule).optional();
export const EVALUATE = { ...evaluateFields, ownMetrics: OWN_METRICS, ...READ, ...COMPUTE };
export const TRANSFORM = { coldStartStrategy: alsSchema.shape.coldStartStrategy, ...READ, ...LOCAL };
export const PUBLISH = { escapeFormulas: flag };

const LISTS = {
  allow: ids.optional(),
  block: ids.optional(),
  filter: filterSchema.optional(),
  maxPer: maxPerSchema.optional(),
  ...COMPUTE,
};
export const RECOMMEND = { includeSeen: flag, ...LISTS } satisfies Checks<RecommendOptions>;
export const USER_SUBSET = { coldUsers: z.enum(['skip', 'popular', 'error']).default('skip'), ...RECOMMEND };
export const HISTORY = {
  user: z.unknown().optional(),
  coldUsers: z.enum(['popular', 'error']).optional(),
  ...RECOMMEND,
};
export const SIMILAR = {
  by: z.enum(SIMILAR_BY).optional(),
  items: z
    .strictObject({ source, idCol: READ.itemCol, text: names, keywords: names, delimiter, header, encoding })
    .optional(),
  minScore: z.number().min(-1).max(1).optional(),
  approximate: flag,
  onApproximation: callbackRule.optional(),
  ...LISTS,
} satisfies Checks<SimilarOptions>;

/** Plain JavaScript has no compiler to catch a mistyped option, which would otherwise just be ignored. */
export function checkOptions<Shape extends z.ZodRawShape>(
  method: string,
  options: unknown,
  shape: Shape,
): z.output<z.ZodObject<Shape>> {
  return checkSettings(z.strictObject(shape), options, optionsOf(method));
}

export function checkFolder(method: string, folder: unknown): void {
  checkPath(method, folder, 'BAD_SETTING');
}

/** Rewords the remedy `--overwrite` for those who call the library. */
export function rewordOverwrite(error: unknown): never {
  if (!(error instanceof InputError) || error.code !== 'ALREADY_EXISTS') throw error;
  throw new InputError(error.code, error.message.replace(/--overwrite\.$/, '{ overwrite: true }.'));
}
