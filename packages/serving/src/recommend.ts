import { allRows, joinRows } from '@halfstep/kernel';
import { popularLists, type Model } from '@halfstep/model';
import type { ResultTable } from '@halfstep/tables';
import { checkListLength, type ListOptions } from './list-options.ts';
import { planQueries, type ColdUser, type Part, type Query, type QueryOptions } from './query.ts';
import { rankedTable, warnOfEmptyLists, type AnswerBatch } from './ranked-table.ts';
import { selectionOf, type Selection } from './selection.ts';
import { asServed, type ServedModel } from './served-model.ts';

const COLD_USERS_A_BATCH = 256;

/** A list for each query, in the order asked. */
export function recommend(given: Model, queries: readonly Query[], options: QueryOptions): ResultTable {
  const model = asServed(given);
  return answer(model, planQueries(model, queries, options), options);
}

/** Items for every user of the model; then, if `cold` is given, popular items for those users. */
export function recommendForAllUsers(
  model: Model,
  options: ListOptions,
  cold?: Iterable<ColdUser>,
): ResultTable {
  const known: Part = { kind: 'known', users: allRows(model.users.ids.size) };
  return answer(asServed(model), cold ? [known, { kind: 'popular', users: cold }] : [known], options);
}

/** The one way from a question to its list, whoever asks. */
function answer(model: ServedModel, parts: readonly Part[], options: ListOptions): ResultTable {
  const [k, selection] = [checkListLength(options.n), selectionOf(model, options)];
  const { session, onProgress } = options;
  async function* batches(): AsyncIterable<AnswerBatch> {
    for (const part of parts) {
      if (part.kind === 'popular') yield* popularBatches(model, part.users, k, selection);
      else if (part.kind === 'history') {
        const { history, asker, ...whose } = part;
        for await (const batch of model.topForHistory?.(history, k, { ...selection, ...whose }) ?? [])
          yield { ...batch, askers: [asker] };
      } else {
        let done = 0;
        for await (const batch of model.top(part.users, k, { ...selection, session })) {
          yield { ...batch, askers: part.askers?.slice(done, done + batch.queries.length) };
          done += batch.queries.length;
          onProgress?.('ranking', done, part.users.length);
        }
      }
    }
  }
  const source = model.sources || parts.some(({ kind }) => kind === 'popular') ? model.kind : undefined;
  const isAnonymous =
    parts.length > 0 && parts.every((part) => part.kind === 'history' && part.user === undefined);
  const queries = isAnonymous ? { ids: model.users.ids } : model.users;
  const isNarrowed = Boolean(selection.chosen ?? model.offered);
  return rankedTable(
    { model, names: ['user', 'item'], queries, results: model.items, source },
    warnOfEmptyLists(batches(), { ...options, ...selection, isNarrowed }),
  );
}

/** An item's score is its popularity, as a share of the training users. */
async function* popularBatches(
  model: Model,
  cold: Iterable<ColdUser>,
  wanted: number,
  { includeSeen, chosen, quotas }: Selection,
): AsyncGenerator<AnswerBatch> {
  const k = Math.min(wanted, model.items.ids.size);
  for (const askers of inBatches(cold)) {
    const exclude = joinRows(askers.map(({ seen = [] }) => Int32Array.from(includeSeen ? [] : seen).sort()));
    const { rows, scores: counts } = await popularLists(model, { allowed: chosen, quotas, k, exclude });
    const scores = counts.map((count) => count / model.users.ids.size);
    yield { queries: allRows(askers.length), askers, source: 'popular', k, rows, scores };
  }
}

function* inBatches(users: Iterable<ColdUser>): Generator<ColdUser[]> {
  let batch: ColdUser[] = [];
  for (const user of users) {
    if (batch.push(user) < COLD_USERS_A_BATCH) continue;
    yield batch;
    batch = [];
  }
  if (batch.length > 0) yield batch;
}
