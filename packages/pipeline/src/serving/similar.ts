import { allRows, perModel, searchTop, type AlsModel, type SideName } from '@halfstep/als';
import type { ResultTable } from '@halfstep/data';
import { loadKernel, type CandidateIndex } from '@halfstep/kernel';
import { allowedRows, requireRow } from './lookup.ts';
import { rankedTable } from './ranked-table.ts';
import { checkListLength, type ListOptions } from './recommend.ts';
import type { Recommender } from './recommender.ts';

/** Factors at length 1, so that a dot product is a cosine. Bias terms say nothing of taste and are left out. */
function directions(model: AlsModel, side: SideName): { vectors: Float32Array; index: CandidateIndex } {
  const { rank } = model.params;
  const { ids, factors } = model[side];
  const vectors = new Float32Array(ids.size * rank);
  for (let row = 0; row < ids.size; row++) {
    let squares = 0;
    for (let at = row * model.width; at < row * model.width + rank; at++) squares += factors[at] ** 2;
    const scale = squares > 0 ? 1 / Math.sqrt(squares) : 0;
    for (let column = 0; column < rank; column++)
      vectors[row * rank + column] = factors[row * model.width + column] * scale;
  }
  return { vectors, index: loadKernel().indexCandidates(vectors, rank) };
}

const directionsOf = {
  users: perModel((model) => directions(model, 'users')),
  items: perModel((model) => directions(model, 'items')),
};

/** The nearest users or items by the cosine of their factors; never the one asked about. */
export function findSimilar(
  { als }: Recommender,
  sideName: SideName,
  names: readonly string[] | 'all',
  options: Omit<ListOptions, 'includeSeen'>,
): ResultTable {
  const [side, noun] = [als[sideName], sideName === 'users' ? 'user' : 'item'] as const;
  const { size } = side.ids;
  const queries =
    names === 'all'
      ? allRows(size)
      : Int32Array.from(new Set(names.map((name) => requireRow(side, noun, name))));
  const { vectors, index } = directionsOf[sideName](als);
  const width = als.params.rank;
  const allowed = allowedRows(side, noun, options, options.onWarning);
  const candidates = allowed ? loadKernel().indexCandidates(vectors, width, allowed) : index;
  const exclude = { offsets: allRows(size + 1), columns: allRows(size) };
  const batches = searchTop(
    { vectors, queries, width, candidates, k: checkListLength(options.n), exclude },
    options.session,
  );
  return rankedTable({ names: [noun, 'similar'], queries: side, results: side }, batches);
}
