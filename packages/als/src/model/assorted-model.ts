import { allRows, rowOf, withoutValues, type TopBatch } from '@halfstep/kernel';
import {
  countPopularity,
  factorsAmong,
  historyAmong,
  withKnownItems,
  type Assortment,
  type ExplainedScore,
  type FactorModel,
  type Model,
  type ScoreTerm,
  type TopOptions,
} from '@halfstep/model';
import { PagedMatrix } from '@halfstep/resources';
import { Candidates, searchTop, type TopSearch } from '@halfstep/search';
import { scoreRows } from './score-rows.ts';

/** An ALS model that ranks only the eligible items. A new one among them is scored as the mean of its lookalikes. */
export function assortedModel(vectors: FactorModel, assortment: Assortment): Model {
  const { kind, users, params, meanRating, highestRating, columns, width } = vectors;
  const { items, lookalikes } = assortment;
  const isSame = items.ids.size === vectors.items.ids.size;
  const trainedRows = isSame ? allRows(items.ids.size) : items.ids.indicesIn(vectors.items.ids);
  const nearestRows = trainedRows.map((row, item) =>
    row < 0 && lookalikes ? (rowOf(lookalikes, item).at(0) ?? -1) : row,
  );
  const eligible = assortment.eligible.map((byte, item) => (nearestRows[item] < 0 ? 0 : byte));
  const [factors, history] = [factorsAmong(vectors, assortment), historyAmong(vectors, items)];
  const candidates = new Candidates(factors, eligible);
  const search = (
    { exclude, ...asked }: Pick<TopSearch, 'vectors' | 'queries' | 'k' | 'exclude'>,
    { includeSeen, allowed, session }: TopOptions = {},
  ): AsyncIterable<TopBatch> =>
    searchTop({ ...asked, candidates, allowed, exclude: includeSeen ? undefined : exclude }, session);
  const counts = countPopularity(vectors);

  /** A score is linear in the item's vector, so a new item's terms are the weighted means of its lookalikes'. */
  async function explain(user: number, item: number): Promise<ExplainedScore> {
    const isNew = trainedRows[item] < 0 && lookalikes;
    const parts = isNew ? rowOf(lookalikes, item) : [trainedRows[item]];
    const sums = new Map<string, ScoreTerm>();
    for (const [place, row] of parts.entries()) {
      const weight = isNew ? lookalikes.values[lookalikes.offsets[item] + place] : 1;
      (await vectors.explain?.(user, row))?.terms.forEach(({ rated, ...term }, at) => {
        const key = rated ? String(at) : term.kind;
        const contribution = (sums.get(key)?.contribution ?? 0) + weight * term.contribution;
        const own = rated && { ...rated, item: items.ids.indexOf(vectors.items.ids.id(rated.item)) };
        sums.set(key, { ...term, rated: own, contribution });
      });
    }
    const [score] = scoreRows(users.factors, Int32Array.of(user), factors, Int32Array.of(item));
    return { score, terms: [...sums.values()] };
  }

  return {
    ...{
      kind,
      users,
      items,
      history,
      params,
      meanRating,
      highestRating,
      columns,
      eligible,
      vectors,
      explain,
    },
    popularity: Float32Array.from(trainedRows, (row) => counts[row] ?? 0),
    top: (queries, k, options) =>
      search({ vectors: users.factors, queries, k, exclude: (rows) => history.selectEntries(rows) }, options),
    topForHistory(given, k, options) {
      // Fold-in needs trained factors, so a new item counts as the one that is most like it.
      const vector = PagedMatrix.of(vectors.foldIn(withKnownItems(given, nearestRows)), width);
      return search(
        { vectors: vector, queries: allRows(1), k, exclude: () => withoutValues(given) },
        options,
      );
    },
    score: (userRows, itemRows) =>
      scoreRows(
        users.factors,
        userRows,
        factors,
        itemRows.map((item) => (nearestRows[item] >= 0 ? item : -1)),
      ),
    stored: () => vectors.stored(),
  };
}
