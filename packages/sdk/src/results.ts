import { displayedLists, displayedRows } from '@halfstep/explore';
import type { FactorModel } from '@halfstep/model';
import { resultRows, type ResultTable, type Side } from '@halfstep/tables';

export interface Prediction {
  readonly user: string;
  readonly item: string;
  /** NaN for an unknown user or item. */
  readonly prediction: number;
}

interface Scored {
  /** The score, under Spark's name for it. */
  readonly rating: number;
  /** Present when the model has names. */
  readonly label?: string | null;
  /** What ranked it, when lists come from more than one source. */
  readonly source?: string;
}

export interface RecommendedItem extends Scored {
  readonly item: string;
}

export interface RecommendedUser extends Scored {
  readonly user: string;
}

export interface UserRecommendations {
  readonly user: string;
  /** Best first. */
  readonly recommendations: RecommendedItem[];
}

export interface ItemRecommendations {
  readonly item: string;
  /** Best first. */
  readonly recommendations: RecommendedUser[];
}

export interface Neighbour {
  readonly id: string;
  /** A cosine. */
  readonly score: number;
  readonly label?: string | null;
}

export interface FactorRow {
  readonly id: string;
  readonly features: Float32Array;
}

/** A ranked table in the shape of Spark's recommendations: an entry for each query, holding its list. */
export async function groupLists<Group>(table: ResultTable): Promise<Group[]> {
  const [query, , result] = table.columns.map(({ name }) => name);
  const groups: { [name: string]: unknown; recommendations: object[] }[] = [];
  for await (const row of resultRows(table)) {
    if (row.rank === 1) groups.push({ [query]: row[query], recommendations: [] });
    const { score, label, source } = row;
    const known = { ...(label !== undefined && { label }), ...(source !== undefined && { source }) };
    groups[groups.length - 1].recommendations.push({ [result]: row[result], rating: score, ...known });
  }
  return displayedLists(groups, () =>
    groups.map(({ recommendations, ...owner }) => [owner, recommendations]),
  ) as Group[];
}

export async function neighbours(table: ResultTable): Promise<Neighbour[]> {
  return displayedRows([...(await neighboursByItem(table)).values()].flat());
}

export async function neighboursByItem(table: ResultTable): Promise<Map<string, Neighbour[]>> {
  const found = new Map<string, Neighbour[]>();
  for await (const row of resultRows(table)) {
    const { [table.key[0]]: query, rank, similar, score, label } = row;
    if (rank === 1) found.set(String(query), []);
    found
      .get(String(query))
      ?.push({ id: similar, score, ...(label !== undefined && { label }) } as Neighbour);
  }
  return displayedLists(found, () => [...found].map(([item, list]) => [{ item }, list]));
}

/** The rows are views of one copy, so changing them leaves the model as it is. */
export function factorRows(model: FactorModel, side: Side): FactorRow[] {
  const [{ ids, factors }, { width }] = [model[side], model];
  const copy = Float32Array.from(factors.values.whole(`The factors of the ${side}`, 'query them with sql'));
  const rows = Array.from({ length: ids.size }, (_, row) => ({
    id: ids.id(row),
    features: copy.subarray(row * width, (row + 1) * width),
  }));
  return displayedRows(rows);
}
