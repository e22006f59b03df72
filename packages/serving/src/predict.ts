import { checkSettings, quoteValue } from '@halfstep/errors';
import { chunksOf, type EncodedInteractions } from '@halfstep/interactions';
import { coldStartSchema, type Model } from '@halfstep/model';
import { memoryBudget, Spool } from '@halfstep/resources';
import type { ResultTable } from '@halfstep/tables';
import { notFiniteError } from './defects/finite-scores.ts';

const BATCH_ROWS = 2 ** 16;

/** As `Model.score`, where NaN stands for no prediction; but a score beyond float32 is refused. */
export function scorePairs(model: Model, users: Int32Array, items: Int32Array): Float32Array {
  const scores = model.score(users, items);
  // Terms that overflow with opposite signs add up to NaN, which must not pass for an unknown user or item.
  const hasVector = (item: number): boolean =>
    item >= 0 && (model.vectors?.items.ids.indexOf(model.items.ids.id(item)) ?? -1) >= 0;
  const at = scores.findIndex((score, pair) =>
    Number.isNaN(score) ? users[pair] >= 0 && hasVector(items[pair]) : !Number.isFinite(score),
  );
  if (at < 0) return scores;
  const [user, item] = [model.users.ids.id(users[at]), model.items.ids.id(items[at])].map(quoteValue);
  throw notFiniteError(model, `${item} for user ${user}`);
}

/** A prediction for each pair, in input order, and the number of pairs with an unknown user or item. */
export function predict(
  model: Model,
  rows: EncodedInteractions,
  coldStartStrategy: string = model.params.coldStartStrategy,
): { table: ResultTable; coldRows: number } {
  const { users, items } = rows;
  const strategy = checkSettings(coldStartSchema, coldStartStrategy, () => 'The cold start strategy');
  const [userRows, itemRows] = [users.indicesIn(model.users.ids), items.indicesIn(model.items.ids)];
  const predictions = new Spool<Float32Array>(Float32Array, 'predictions');
  let coldRows = 0;
  for (const { user, item } of chunksOf(rows)) {
    const scores = scorePairs(
      model,
      user.map((row) => userRows[row]),
      item.map((row) => itemRows[row]),
    );
    coldRows += scores.reduce((count, score) => count + Number(Number.isNaN(score)), 0);
    predictions.append(scores);
  }
  async function* batches(): ResultTable['batches'] {
    for (let start = 0; start < predictions.length; start += BATCH_ROWS) {
      const end = Math.min(start + BATCH_ROWS, predictions.length);
      const scores = predictions.read(start, end);
      const isKept = (_: number, at: number): boolean => strategy === 'nan' || !Number.isNaN(scores[at]);
      const kept = scores.filter(isKept);
      const values = [
        { dictionary: users, rows: rows.user.read(start, end).filter(isKept) },
        { dictionary: items, rows: rows.item.read(start, end).filter(isKept) },
        kept,
      ];
      yield { length: kept.length, values };
      memoryBudget.tidy();
    }
  }
  const columns = [
    { name: 'user', type: 'text' },
    { name: 'item', type: 'text' },
    { name: 'prediction', type: 'float' },
  ] as const;
  return { table: { columns, key: [], batches: batches() }, coldRows };
}
