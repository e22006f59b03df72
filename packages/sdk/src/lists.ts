import { checkArgument } from '@halfstep/errors';
import type { Session } from '@halfstep/executor';
import type { ItemFilter, ListOptions, Similarity } from '@halfstep/serving';
import type { ResultTable } from '@halfstep/tables';
import { z } from 'zod';
import { textsOf } from './ids.ts';
import { limited } from './limits.ts';
import { withSession } from './master.ts';
import { signalOf, warnerOf, type ComputeOptions, type Id } from './options.ts';

export interface RecommendOptions extends ComputeOptions {
  /** Keep what the user had in training, as Spark does. By default, as the model's job says. */
  readonly includeSeen?: boolean;
  /** Only these may be returned: ids or labels. Lists are still filled. */
  readonly allow?: Iterable<Id>;
  /** These are never returned. */
  readonly block?: Iterable<Id>;
  /** Only items that have these values in the items table, as in `{ category: ['shoes', 'boots'], inStock: true }`. */
  readonly filter?: ItemFilter;
  /** By column of the items table, the most items of one value that a list may have. */
  readonly maxPer?: Readonly<Record<string, number>>;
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
  const { includeSeen, allow, block, filter, maxPer } = options;
  const list = {
    n,
    includeSeen,
    filter,
    maxPer,
    allow: allow === undefined ? undefined : textsOf('allow', allow),
    block: block === undefined ? undefined : textsOf('block', block),
    onWarning: warnerOf(options),
  };
  return limited(options, () =>
    compute(options, async (session) => read(await tableOf({ ...list, session }))),
  );
}
