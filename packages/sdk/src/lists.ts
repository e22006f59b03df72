import { checkArgument } from '@halfstep/errors';
import type { Session } from '@halfstep/executor';
import type { ListOptions, Similarity } from '@halfstep/serving';
import type { ResultTable } from '@halfstep/tables';
import { z } from 'zod';
import { textsOf } from './ids.ts';
import { limited } from './limits.ts';
import { withSession } from './master.ts';
import { signalOf, warnerOf, type ComputeOptions, type Id } from './options.ts';

export interface RecommendOptions extends ComputeOptions {
  /** Keep what the user had in training, as Spark does. */
  readonly includeSeen?: boolean;
  /** Only these may be returned: ids or labels. Lists are still filled. */
  readonly allow?: Iterable<Id>;
  /** These are never returned. */
  readonly block?: Iterable<Id>;
}

export interface SimilarOptions extends Omit<RecommendOptions, 'includeSeen'>, Similarity {}

const lengthRule = z.number();

export function compute<T>(
  options: ComputeOptions,
  work: (session: Session) => Promise<T>,
  name = 'library',
): Promise<T> {
  const warn = warnerOf(options);
  return withSession(
    options.master,
    {
      name,
      signal: signalOf(options),
      onEvent: (event) => event.type === 'waiting' && warn(event.message),
    },
    work,
  );
}

export async function lists<T>(
  n: number,
  options: RecommendOptions,
  tableOf: (list: ListOptions) => ResultTable | Promise<ResultTable>,
  read: (table: ResultTable) => Promise<T>,
): Promise<T> {
  checkArgument('The length of a list', n, lengthRule, 'BAD_SETTING');
  const { includeSeen, allow, block } = options;
  const list = {
    n,
    includeSeen,
    allow: allow === undefined ? undefined : textsOf('allow', allow),
    block: block === undefined ? undefined : textsOf('block', block),
    onWarning: warnerOf(options),
  };
  return limited(options, () =>
    compute(options, async (session) => read(await tableOf({ ...list, session }))),
  );
}
