import type { Model } from '@halfstep/model';
import {
  asServed,
  factorTable,
  findSimilar,
  recommend,
  recommendForAllUsers,
  type ColdUser,
  type ListOptions,
} from '@halfstep/serving';
import type { Publication, ResultTable } from '@halfstep/tables';
import type { Content } from '../job/outputs.ts';
import type { Publishing } from './run.ts';

export interface ResultContext extends Pick<ListOptions, 'session' | 'onWarning' | 'onProgress'> {
  readonly signal?: AbortSignal;
  readonly cold?: Iterable<ColdUser>;
}

/** Each result of a release, once, with the destinations that get it. The model has the rules. */
export async function resultsOf(
  model: Model,
  { outputs, top }: Publishing,
  context: ResultContext,
): Promise<Publication[]> {
  const results = new Map<string, { table: ResultTable; destinations: string[] }>();
  for (const { address, content } of outputs) {
    const key = JSON.stringify(content);
    const result = results.get(key) ?? {
      table: await tableOf(model, content, top, context),
      destinations: [],
    };
    results.set(key, result);
    result.destinations.push(address);
  }
  return [...results.values()];
}

function tableOf(
  model: Model,
  content: Content,
  top: number,
  { cold, session, signal, onWarning, onProgress }: ResultContext,
): ResultTable | Promise<ResultTable> {
  const options = { session, signal, onWarning, onProgress };
  switch (content.result) {
    case 'lists':
      return recommendForAllUsers(model, { ...options, n: top }, cold);
    case 'similar': {
      const {
        by = asServed(model).parts.baskets ? 'cooccurrence' : 'factors',
        minScore,
        approximate,
      } = content;
      return findSimilar(model, 'items', 'all', { ...options, n: content.top, by, minScore, approximate });
    }
    case 'factors':
      return factorTable(model, content.side);
    case 'fallback':
      return recommend(model, [{}], { ...options, n: content.top ?? top });
  }
}
