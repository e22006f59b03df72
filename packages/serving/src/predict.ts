import { checkSettings } from '@halfstep/errors';
import {
  loadEncodedInteractions,
  type EncodedInteractions,
  type LoadOptions,
  type LoadReport,
} from '@halfstep/interactions';
import { coldStartSchema, type Model } from '@halfstep/model';
import { Workspace, type ResultTable } from '@halfstep/tables';

export interface SourceRows {
  readonly rows: EncodedInteractions;
  readonly hasRating: boolean;
  readonly report: LoadReport;
}

/** Reads rows to score. Columns named as the training source's were are taken first. */
export function readRowsFor(model: Model, options: LoadOptions, signal?: AbortSignal): Promise<SourceRows> {
  return Workspace.use({ signal }, async (workspace) => {
    const { encoded, hasRating, report } = await loadEncodedInteractions(workspace, {
      ...options,
      preferredColumns: model.columns,
    });
    return { rows: encoded, hasRating, report };
  });
}

/** A prediction for each pair, in input order, and the number of pairs with an unknown user or item. */
export function predict(
  model: Model,
  { users, items, user, item }: EncodedInteractions,
  coldStartStrategy: string = model.params.coldStartStrategy,
): { table: ResultTable; coldRows: number } {
  const strategy = checkSettings(coldStartSchema, coldStartStrategy, () => 'The cold start strategy');
  const [userRows, itemRows] = [users.indicesIn(model.users.ids), items.indicesIn(model.items.ids)];
  const predictions = model.score(
    user.map((row) => userRows[row]),
    item.map((row) => itemRows[row]),
  );
  const coldRows = predictions.reduce((count, prediction) => count + Number(Number.isNaN(prediction)), 0);
  const isKept = (_: number, at: number): boolean => strategy === 'nan' || !Number.isNaN(predictions[at]);
  async function* batches(): ResultTable['batches'] {
    const kept = predictions.filter(isKept);
    const values = [
      { dictionary: users, rows: user.filter(isKept) },
      { dictionary: items, rows: item.filter(isKept) },
      kept,
    ];
    yield { length: kept.length, values };
  }
  const columns = [
    { name: 'user', type: 'text' },
    { name: 'item', type: 'text' },
    { name: 'prediction', type: 'float' },
  ] as const;
  return { table: { columns, key: [], batches: batches() }, coldRows };
}
