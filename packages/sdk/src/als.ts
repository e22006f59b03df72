import { alsSchema } from '@halfstep/als';
import { InputError } from '@halfstep/errors';
import { checkSource } from '@halfstep/features';
import { checkJob, Home, inputsOf, runJob, type JobSettings } from '@halfstep/pipeline';
import type { Source } from '@halfstep/tables';
import { z } from 'zod';
import { ALSModel } from './als-model.ts';
import { limited } from './limits.ts';
import { withExecutor } from './master.ts';
import { checkOptions, READ, RUN, type Checks } from './option-checks.ts';
import { listenerOf, signalOf, type RunOptions, type SourceOptions } from './options.ts';

/** Spark's parameters and halfstep's additions, with how to read the source. */
export type ALSOptions = NonNullable<JobSettings['als']> & SourceOptions;

export interface FitOptions extends RunOptions {
  /** The folder of an earlier model to start from. Its users and items are matched by id. */
  readonly warmStart?: string;
}

/** Alternating least squares, with the parameters and defaults of Spark ML's `ALS`. */
export class ALS {
  readonly options: Readonly<ALSOptions>;

  /** Throws an `InputError` for an unknown key or a bad value. */
  constructor(options: ALSOptions = {}) {
    checkOptions('new ALS', options, { ...alsSchema.shape, ...READ });
    this.options = { ...options };
  }

  /** `source` is a file, glob, folder or mysql:// URL, an Arrow table, or an array of rows. */
  async fit(source: Source, options: FitOptions = {}): Promise<ALSModel> {
    checkSource('fit', source);
    const misplaced = Object.keys(options ?? {}).find((key) => key in alsSchema.shape || key in READ);
    if (misplaced)
      throw new InputError(
        'BAD_SETTING',
        `fit: ${misplaced} is not an option here. Give it to new ALS({ ${misplaced} }).`,
      );
    checkOptions('fit', options, { ...RUN, warmStart: z.string().optional() } satisfies Checks<FitOptions>);
    const section = (isAls: boolean): object =>
      Object.fromEntries(Object.entries(this.options).filter(([key]) => key in alsSchema.shape === isAls));
    const { warmStart } = options;
    const job = checkJob({ interactions: { ...section(false), source }, als: section(true), warmStart });
    const run = {
      home: new Home(options.home),
      fallbackName: 'fit',
      keepRecord: false,
      signal: signalOf(options),
      onEvent: listenerOf(options),
    };
    const { result, record } = await limited(options, () =>
      withExecutor(options.master, (opened) => runJob(job, { ...opened, ...run })),
    );
    return ALSModel.wrap(result, record, inputsOf(job));
  }
}
