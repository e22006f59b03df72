import type { Session } from '@halfstep/executor';
import { requireVectors, type Model } from '@halfstep/model';
import { checkListLength, recommendForAllUsers } from '@halfstep/serving';
import type { LazyTable, ResultBatch, ResultTable, Side } from '@halfstep/tables';

export interface ModelTableOptions {
  /** The length of each user's list. */
  readonly top: number;
  readonly includeSeen?: boolean;
  readonly withSession: (
    signal: AbortSignal | undefined,
    work: (session: Session) => Promise<void>,
  ) => Promise<void>;
}

const HISTORY_ROWS_A_BATCH = 65_536;

/** The tables that a model offers to SQL statements, by name. */
export function modelTables(
  model: Model,
  { top, includeSeen, withSession }: ModelTableOptions,
): Map<string, LazyTable> {
  const n = checkListLength(top);
  const vectors = requireVectors(model, 'SQL tables');
  const { width } = vectors;
  const factors = (side: Side): LazyTable => ({
    description: `id VARCHAR, label VARCHAR, features FLOAT[${width}]`,
    write: (writer) => writer.vectors(vectors[side], width),
  });
  return new Map<string, LazyTable>([
    ['user_factors', factors('users')],
    ['item_factors', factors('items')],
    [
      'history',
      {
        description: 'user VARCHAR, item VARCHAR, rating FLOAT',
        write: (writer) => writer.rows(historyTable(model)),
      },
    ],
    [
      'recommendations',
      {
        description: `each user's best ${n}, computed on first use: user, rank, item, score, …`,
        write: (writer) =>
          withSession(writer.signal, (session) =>
            writer.rows(recommendForAllUsers(model, { n, includeSeen, session })),
          ),
      },
    ],
  ]);
}

function historyTable({ history, users, items }: Model): ResultTable {
  async function* batches(): AsyncIterable<ResultBatch> {
    let user = 0;
    for (let from = 0; from < history.entryCount; from += HISTORY_ROWS_A_BATCH) {
      const itemRows = history.columns.read(from, Math.min(from + HISTORY_ROWS_A_BATCH, history.entryCount));
      const userRows = itemRows.map((_, at) => {
        while (history.offsets[user + 1] <= from + at) user++;
        return user;
      });
      const ratings = history.values.read(from, from + itemRows.length);
      yield {
        length: itemRows.length,
        values: [
          { dictionary: users.ids, rows: userRows },
          { dictionary: items.ids, rows: itemRows },
          ratings,
        ],
      };
    }
  }
  const columns = [
    { name: 'user', type: 'text' },
    { name: 'item', type: 'text' },
    { name: 'rating', type: 'float' },
  ] as const;
  return { columns, key: [], batches: batches() };
}
