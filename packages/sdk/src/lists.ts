import type { ResultTable } from '@halfstep/data';
import { InputError } from '@halfstep/errors';
import type { Session } from '@halfstep/executor';
import type { ListOptions, Similarity } from '@halfstep/pipeline';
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

export function compute<T>(options: ComputeOptions, work: (session: Session) => Promise<T>): Promise<T> {
  const warn = warnerOf(options);
  return withSession(
    options.master,
    {
      name: 'library',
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
  const { includeSeen, allow, block } = options;
  const list = {
    n,
    includeSeen,
    allow: allow && textsOf(allow),
    block: block && textsOf(block),
    onWarning: warnerOf(options),
  };
  return compute(options, async (session) => read(await tableOf({ ...list, session })));
}

export function textsOf(ids: Iterable<Id>): string[] {
  return listOf(ids).map((id) => {
    if (typeof id !== 'object') return String(id);
    throw new InputError(
      'BAD_ID',
      'An id is text or a number, not a row. Pass the ids alone, as in rows.map((row) => row.user).',
    );
  });
}

/** Text is iterable too, and one id must not be taken for a list of its letters. */
export function listOf<T>(values: Iterable<T>): T[] {
  return typeof values === 'object' ? [...values] : [values as T];
}
