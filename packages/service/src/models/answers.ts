import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Model } from '@halfstep/model';
import {
  explain,
  findSimilar,
  recommendForHistory,
  recommendForUsers,
  requireRow,
  trainingHistory,
} from '@halfstep/serving';
import { collectRows, type ResultTable } from '@halfstep/tables';
import type { z } from 'zod';
import type { OutputOf, Routes } from '../api/routes.ts';
import type { RankedList } from '../api/serving.ts';

const USERS_A_TURN = 5000;

export type ModelRoute = 'recommend' | 'foldIn' | 'similar' | 'findUsers' | 'history' | 'explain';
export type ModelRequest<Name extends ModelRoute> = z.output<Routes[Name]['input']>;
type Answers = { [Name in ModelRoute]: (request: ModelRequest<Name>) => Promise<OutputOf<Name>> };
type Row = RankedList['items'][number] & { similar?: string };

/** The handlers of the routes that query a model, bound to one loaded version. */
export function answersOf(model: Model, version: string): Answers {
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
    const items = rows.map(({ rank: place, item, similar, label, score, source }) => ({
      rank: place,
      item: similar ?? item,
      label: label ?? null,
      score,
      source,
    }));
    return { version, items, warnings };
  }

  return {
    recommend: ({ user, n, includeSeen, coldUsers }) =>
      list((onWarning) => recommendForUsers(model, [user], { n, includeSeen, coldUsers, onWarning })),
    foldIn: ({ history, n, includeSeen }) =>
      list((onWarning) => recommendForHistory(model, history, { n, includeSeen, onWarning })),
    similar: ({ item, n }) => list((onWarning) => findSimilar(model, 'items', [item], { n, onWarning })),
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
