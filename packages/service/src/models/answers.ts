import { setImmediate as nextTurn } from 'node:timers/promises';
import { formatCount, HalfstepError, InputError } from '@halfstep/errors';
import type { Model } from '@halfstep/model';
import {
  explain,
  filterFromPairs,
  findSimilar,
  maxPerFromPairs,
  recommend,
  requireRow,
  trainingHistory,
  type ListOptions,
  type ServedModel,
} from '@halfstep/serving';
import { collectRows, type ResultTable } from '@halfstep/tables';
import type { z } from 'zod';
import type { OutputOf, Routes } from '../api/routes.ts';
import type { RankedList } from '../api/serving.ts';

const USERS_A_TURN = 5000;
/** A batch is answered a few lists at a time, so that single requests are answered in between. */
const [LISTS_A_TURN, PLACES_A_TURN] = [16, 320];
const MAX_WAITING_BATCHES = 100;
const MAX_BATCH_PLACES = 100_000;

export const MODEL_ROUTES = [
  'recommend',
  'foldIn',
  'recommendMany',
  'similar',
  'findUsers',
  'history',
  'explain',
] as const;
export type ModelRoute = (typeof MODEL_ROUTES)[number];
export type ModelRequest<Name extends ModelRoute> = z.output<Routes[Name]['input']>;
type Answers = { [Name in ModelRoute]: (request: ModelRequest<Name>) => Promise<OutputOf<Name>> };
type Item = RankedList['items'][number];
type Row = Item & { user?: string; similar?: string };
type Narrowing = 'filter' | 'maxPer' | 'allow' | 'block';

/** The handlers of the routes that query a model, bound to one loaded version. */
export function answersOf(model: ServedModel, version: string): Answers {
  for (const facet of model.parts.catalogue?.facets ?? []) facet.prepare();
  const { ids, labels } = model.users;
  const userAt = (row: number): { user: string; label: string | null } => ({
    user: ids.id(row),
    label: labels?.get(row) ?? null,
  });

  async function list(
    rank: (onWarning: (message: string) => void) => ResultTable | Promise<ResultTable>,
  ): Promise<RankedList> {
    const warnings: string[] = [];
    const rows = await collectRows<Row>(await rank((message) => warnings.push(message)));
    return { version, items: rows.map(itemOf), warnings };
  }

  let [lastBatch, waitingBatches] = [Promise.resolve(), 0];
  /** Batches run one at a time, as each holds its whole answer and takes a turn between any two single requests. */
  function inTurn<Answer>(work: () => Promise<Answer>): Promise<Answer> {
    if (waitingBatches >= MAX_WAITING_BATCHES)
      throw new HalfstepError(
        'TOO_BUSY',
        `${MAX_WAITING_BATCHES} batches wait for this model. Try again shortly.`,
      );
    waitingBatches++;
    const [answer, leave] = [lastBatch.then(work), (): void => void waitingBatches--];
    lastBatch = answer.then(leave, leave);
    return answer;
  }

  return {
    recommend: ({ user, ...asked }) =>
      list((onWarning) => recommend(model, [{ user }], { ...fromUrl(model, asked), onWarning })),
    foldIn: ({ user, history, ...asked }) =>
      list((onWarning) => recommend(model, [{ user, events: history }], { ...asked, onWarning })),
    async recommendMany({ users, ...asked }) {
      checkBatchSize(users.length, asked.n);
      const lists = users.map(({ user = null }) => ({ user, items: [] as Item[] }));
      const queries = users.map(({ user, history }, at) => ({ user, events: history, key: String(at) }));
      const warnings = new Set<string>();
      const options = { ...asked, onWarning: (message: string) => warnings.add(message) };
      const step = Math.min(LISTS_A_TURN, Math.ceil(PLACES_A_TURN / asked.n));
      await inTurn(async () => {
        for (let start = 0; start < queries.length; start += step) {
          const rows = await collectRows<Row>(recommend(model, queries.slice(start, start + step), options));
          for (const row of rows) lists[Number(row.user)].items.push(itemOf(row));
          await nextTurn();
        }
      });
      return { version, lists, warnings: [...warnings] };
    },
    similar: ({ item, ...asked }) =>
      list((onWarning) => findSimilar(model, 'items', [item], { ...fromUrl(model, asked), onWarning })),
    explain: async ({ user, item }) => ({ version, ...(await explain(model, user, item)) }),
    async findUsers({ q, n }) {
      const wanted = q.toLowerCase();
      const rows = new Set([ids.find(q), ...(labels?.rowsOf(q) ?? [])].filter((row) => row >= 0));
      for (let row = 0; row < ids.size && rows.size < n; row++) {
        if (ids.id(row).toLowerCase().includes(wanted) || labels?.get(row)?.toLowerCase().includes(wanted))
          rows.add(row);
        if (row % USERS_A_TURN === USERS_A_TURN - 1) await nextTurn();
      }
      return { version, users: [...rows].slice(0, n).map(userAt) };
    },
    async history({ user, n }) {
      const row = requireRow(model.users, 'user', user);
      const items = trainingHistory(model, row).sort((left, right) => right.rating - left.rating);
      return { version, ...userAt(row), total: items.length, items: items.slice(0, n) };
    },
  };
}

function itemOf({ rank, item, similar, label, score, source }: Row): Item {
  return { rank, item: similar ?? item, label: label ?? null, score, source };
}

/** An id or a name may hold a comma, so only text that is neither is taken for several. */
function fromUrl<Asked extends Pick<ModelRequest<'similar'>, Narrowing>>(
  { items: { ids, labels } }: Model,
  { filter, maxPer, allow, block, ...rest }: Asked,
): Omit<Asked, Narrowing> & Pick<ListOptions, Narrowing> {
  const isOne = (text: string): boolean =>
    !text.includes(',') || ids.find(text) >= 0 || !!labels?.rowsOf(text).length;
  const split = (texts?: string[]): string[] | undefined =>
    texts?.flatMap((text) => (isOne(text) ? text : text.split(',')));
  return {
    ...rest,
    filter: filter && filterFromPairs('filter', filter),
    maxPer: maxPer && maxPerFromPairs('maxPer', maxPer),
    allow: split(allow),
    block: split(block),
  };
}

function checkBatchSize(users: number, n: number): void {
  if (users * n <= MAX_BATCH_PLACES) return;
  throw new InputError(
    'BAD_SETTING',
    `${formatCount(users)} lists of ${formatCount(n)} items are over the limit of ${formatCount(MAX_BATCH_PLACES)} items in one answer. Ask for fewer at a time.`,
  );
}
