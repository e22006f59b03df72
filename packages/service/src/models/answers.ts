import { setImmediate as nextTurn } from 'node:timers/promises';
import type { ResultTable } from '@halfstep/data';
import { collectRows, requireRow, trainingHistory } from '@halfstep/pipeline';
import type { RankedList, UserHistory, UserMatches } from '../api/serving.ts';
import type { LiveModel } from './live-models.ts';

const USERS_A_TURN = 5000;

type Row = RankedList['items'][number] & { similar?: string };

export async function rankedList(
  { version }: LiveModel,
  rank: (onWarning: (message: string) => void) => ResultTable | Promise<ResultTable>,
): Promise<RankedList> {
  const warnings: string[] = [];
  const rows = await collectRows<Row>(await rank((message) => warnings.push(message)));
  const items = rows.map(({ rank: place, item, similar, label, score, source }) => ({
    rank: place,
    item: similar ?? item,
    label: label ?? null,
    score,
    source,
  }));
  return { version, items, warnings };
}

export async function findUsers(
  { version, model }: LiveModel,
  text: string,
  n: number,
): Promise<UserMatches> {
  const { ids, labels } = model.users;
  const wanted = text.toLowerCase();
  const rows = new Set([ids.find(text), ...(labels?.rowsOf(text) ?? [])].filter((row) => row >= 0));
  for (let row = 0; row < ids.size && rows.size < n; row++) {
    if (ids.id(row).toLowerCase().includes(wanted) || labels?.get(row)?.toLowerCase().includes(wanted))
      rows.add(row);
    if (row % USERS_A_TURN === USERS_A_TURN - 1) await nextTurn();
  }
  return {
    version,
    users: [...rows].slice(0, n).map((row) => ({ user: ids.id(row), label: labels?.get(row) ?? null })),
  };
}

export function userHistory({ version, model }: LiveModel, name: string, n: number): UserHistory {
  const { ids, labels } = model.users;
  const row = requireRow(model.users, 'user', name);
  const items = trainingHistory(model, row).sort((left, right) => right.rating - left.rating);
  return {
    version,
    user: ids.id(row),
    label: labels?.get(row) ?? null,
    total: items.length,
    items: items.slice(0, n),
  };
}
