import { checkSettings } from '@halfstep/errors';
import {
  chunksOf,
  loadEncodedInteractions,
  type EncodedInteractions,
  type LoadOptions,
  type LoadReport,
} from '@halfstep/interactions';
import { coldStartSchema, type Model } from '@halfstep/model';
import { memoryBudget, Spool } from '@halfstep/resources';
import { Workspace, type ResultTable } from '@halfstep/tables';

const BATCH_ROWS = 2 ** 16;

export interface SourceRows {
  readonly rows: EncodedInteractions;
  readonly hasRating: boolean;
  readonly report: LoadReport;
}

/** Reads rows to score. Columns named as the training source's were are taken first. */
export function readRowsFor(model: Model, options: LoadOptions, signal?: AbortSignal): Promise<SourceRows> {
  return Workspace.use({ signal }, async (workspace) => {
    const { encoded, hasRating, report } = await loadEncodedInteractions(
      workspace,
      {
        ...options,
        preferredColumns: model.columns,
      },
      { withTime: !options.pairsOnly },
    );
    return { rows: encoded, hasRating, report };
  });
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
    const scores = model.score(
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
