import { idOrderSql } from '@halfstep/interactions';
import type { Workspace } from '@halfstep/tables';
import { summariseNumbers, type NumberSummary } from './number-summary.ts';

/** A user's degree is the number of distinct items it has, and an item's the number of distinct users. */
export interface DegreeSummary extends NumberSummary {
  /** Bins of 1, 2-3, 4-7, … with both ends included, and none left out between the first and the last. */
  readonly histogram: readonly { readonly from: number; readonly to: number; readonly count: number }[];
  readonly top: readonly { readonly id: string; readonly degree: number }[];
  /** Counts the users or items with a degree over `above`, which is extreme even for a long tail. */
  readonly outliers: { readonly above: number; readonly count: number };
}

const MIN_OUTLIER_DEGREE = 100;

/** `degrees` names a table with the columns `id` and `degree`. */
export async function summariseDegrees(
  workspace: Workspace,
  degrees: string,
  top: number,
): Promise<DegreeSummary> {
  const numbers = await summariseNumbers(workspace, 'degree', degrees);
  const above = outlierBound(numbers);
  const bins = await workspace.rows<{ bin: number; count: number; outliers: number }>(
    `SELECT length(bin(degree))::INTEGER - 1 AS bin, count(*)::DOUBLE AS count, count(*) FILTER (degree > ${above})::DOUBLE AS outliers
     FROM ${degrees} GROUP BY 1 ORDER BY 1`,
  );
  const [first, last] = [bins[0].bin, bins[bins.length - 1].bin];
  return {
    ...numbers,
    histogram: Array.from({ length: last - first + 1 }, (_, step) => ({
      from: 2 ** (first + step),
      to: 2 ** (first + step + 1) - 1,
      count: bins.find(({ bin }) => bin === first + step)?.count ?? 0,
    })),
    top: await workspace.rows(
      `SELECT id, degree::DOUBLE AS degree FROM ${degrees} ORDER BY degree DESC, ${idOrderSql('id')} LIMIT ${top}`,
    ),
    outliers: { above, count: bins.reduce((sum, { outliers }) => sum + outliers, 0) },
  };
}

/** Tukey's outer fence on a log scale, with the quartiles taken to be at least a factor of 2 apart. */
function outlierBound({ quantiles: { p25, p75 } }: NumberSummary): number {
  return Math.max(Math.floor(p75 * Math.max(p75 / p25, 2) ** 3), MIN_OUTLIER_DEGREE);
}
