import { counted, quoteValue } from '@halfstep/errors';
import type { ListBatch, Model, Vocabulary } from '@halfstep/model';
import type { ResultBatch, ResultColumn, ResultTable, ResultValues } from '@halfstep/tables';
import { notFiniteError } from './defects/finite-scores.ts';
import type { ListOptions } from './list-options.ts';
import type { Narrowing } from './served-model.ts';

export interface AnswerBatch extends ListBatch {
  /** The ids and labels of the queries, where those are not rows of the model. */
  readonly askers?: readonly { readonly id: string; readonly label?: string | null }[];
  /** What ranked these lists, unless `origins` says so for each place. */
  readonly source?: string;
}

export interface RankedShape {
  readonly model: Model;
  /** Such as `user` and `item`. */
  readonly names: readonly [query: string, result: string];
  readonly queries: Vocabulary;
  readonly results: Vocabulary;
  /** If present, the table gets a `source` column. This is its value for batches that name no source. */
  readonly source?: string;
}

/** A row for each filled place: query, rank, result and score; then label, source and the query's label, if known. */
export function rankedTable(shape: RankedShape, batches: AsyncIterable<AnswerBatch>): ResultTable {
  const [query, result] = shape.names;
  const optional = {
    label: shape.results.labels,
    source: shape.source,
    [`${query}Label`]: shape.queries.labels,
  };
  const columns: ResultColumn[] = [
    { name: query, type: 'text' },
    { name: 'rank', type: 'int' },
    { name: result, type: 'text' },
    { name: 'score', type: 'float' },
    ...Object.keys(optional).flatMap((name) => (optional[name] ? [{ name, type: 'text' as const }] : [])),
  ];
  async function* flattened(): AsyncIterable<ResultBatch> {
    for await (const batch of batches) yield flatten(shape, batch);
  }
  return { columns, key: [query, 'rank'], batches: flattened() };
}

/** Passes the batches on, and then tells of the lists that were left with nothing, if few items were allowed. */
export async function* warnOfEmptyLists(
  batches: AsyncIterable<AnswerBatch>,
  {
    isNarrowed,
    includeSeen,
    onWarning,
    chosen,
  }: Pick<ListOptions, 'includeSeen' | 'onWarning'> & Narrowing & { isNarrowed: boolean },
): AsyncIterable<AnswerBatch> {
  if (!isNarrowed) return yield* batches;
  let empty = 0;
  for await (const batch of batches) {
    empty += batch.queries.filter((_, query) => (batch.rows[query * batch.k] ?? -1) < 0).length;
    yield batch;
  }
  if (empty === 0) return;
  const hasAny = !chosen || chosen.includes(1);
  onWarning?.(
    `${counted(empty, 'list')} came out empty, as all that is allowed ${includeSeen || !hasAny ? 'is ruled out. Allow more' : 'was already seen or is ruled out. Allow more, or set includeSeen (--include-seen)'}.`,
  );
}

function flatten({ model, names, queries, results, source }: RankedShape, batch: AnswerBatch): ResultBatch {
  const { k, askers, origins } = batch;
  const [queryRows, ranks, rows] = [0, 1, 2].map(() => new Int32Array(batch.rows.length));
  const scores = new Float32Array(batch.rows.length);
  const proposers = new Uint8Array(origins ? batch.rows.length : 0);
  let length = 0;
  for (let query = 0; query < batch.queries.length; query++) {
    for (let place = 0; place < k && batch.rows[query * k + place] >= 0; place++) {
      queryRows[length] = askers ? query : batch.queries[query];
      ranks[length] = place + 1;
      if (origins) proposers[length] = origins.places[query * k + place];
      rows[length] = batch.rows[query * k + place];
      scores[length] = batch.scores[query * k + place];
      if (!Number.isFinite(scores[length])) {
        const [asker, found] = [
          askers?.[query].id ?? queries.ids.id(queryRows[length]),
          results.ids.id(rows[length]),
        ];
        throw notFiniteError(model, `${quoteValue(found)} for ${names[0]} ${quoteValue(asker)}`);
      }
      length++;
    }
  }
  const texts = (textAt: (at: number) => string | null | undefined): (string | null)[] => {
    const column = new Array<string | null>(length);
    for (let at = 0; at < length; at++) column[at] = textAt(at) ?? null;
    return column;
  };
  const values: ResultValues[] = [
    askers ? texts((at) => askers[queryRows[at]].id) : { dictionary: queries.ids, rows: queryRows },
    ranks,
    { dictionary: results.ids, rows },
    scores,
  ];
  if (results.labels) values.push(texts((at) => results.labels?.get(rows[at])));
  if (source) values.push(texts((at) => origins?.names[proposers[at]] ?? batch.source ?? source));
  if (queries.labels)
    values.push(texts((at) => (askers ? askers[queryRows[at]].label : queries.labels?.get(queryRows[at]))));
  return { length, values };
}
