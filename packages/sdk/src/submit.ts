import { displayedEvaluation } from '@halfstep/explore';
import { checkSource } from '@halfstep/features';
import {
  checkJob,
  Home,
  inputsOf,
  jobNameOfFile,
  parseJob,
  readJobText,
  runJob,
  type Extensions,
  type JobSettings,
  type RunRecord,
} from '@halfstep/pipeline';
import { z } from 'zod';
import { ALSModel } from './als-model.ts';
import { limited } from './limits.ts';
import { withExecutor } from './master.ts';
import {
  checkOptions,
  OWN_METRICS,
  rewordOverwrite,
  RUN,
  SAVE,
  SOURCES,
  type Checks,
} from './option-checks.ts';
import { listenerOf, signalOf, type RunOptions } from './options.ts';

export interface SubmitOptions extends RunOptions, Extensions {
  /** Where to save the model. */
  readonly out?: string;
  readonly overwrite?: boolean;
}

const stages = z.array(z.unknown()).optional();
const SUBMIT = {
  out: z.string().optional(),
  ...SAVE,
  ...SOURCES,
  stages: z.strictObject({ users: stages, items: stages }).optional(),
  metrics: OWN_METRICS,
  ...RUN,
} satisfies Checks<SubmitOptions>;

/** Runs a whole job in this process: a job file's path, or the same keys as an object. */
export async function submit(
  job: string | JobSettings,
  options: SubmitOptions = {},
): Promise<{ model: ALSModel; record: RunRecord }> {
  checkOptions('submit', options, SUBMIT);
  const text = typeof job === 'string' ? await readJobText(job) : undefined;
  const checked = text ? await parseJob(text) : checkJob(job);
  for (const key of ['interactions', 'users', 'items'] as const)
    checkSource(`submit: ${key}`, checked[key]?.source);
  const { out, overwrite } = options;
  const fallbackName = typeof job === 'string' ? jobNameOfFile(job) : undefined;
  const run = {
    home: new Home(options.home),
    fallbackName,
    extensions: { sources: options.sources, stages: options.stages, metrics: options.metrics },
    text,
    out,
    overwrite,
    signal: signalOf(options),
    onEvent: listenerOf(options),
  };
  const { result, record } = await limited(options, () =>
    withExecutor(options.master, (opened) => runJob(checked, { ...opened, ...run })),
  ).catch(rewordOverwrite);
  if (record.evaluation) displayedEvaluation(record.evaluation);
  return { model: ALSModel.wrap(result, record, inputsOf(checked)), record };
}
