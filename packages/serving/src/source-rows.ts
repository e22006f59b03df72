import { counted, formatCount } from '@halfstep/errors';
import {
  cleanHeldOut,
  encodeInteractions,
  loadEncodedInteractions,
  loadInteractions,
  type EncodedInteractions,
  type LoadOptions,
  type LoadReport,
} from '@halfstep/interactions';
import type { Model } from '@halfstep/model';
import { Workspace } from '@halfstep/tables';
import type { RatingTransform } from './rating-transform.ts';
import { asServed } from './served-model.ts';

export interface SourceRows {
  readonly rows: EncodedInteractions;
  readonly hasRating: boolean;
  readonly report: LoadReport;
}

/** Reads rows to score. Columns named as the training source's were are taken first. */
export function readRowsFor(model: Model, given: LoadOptions, signal?: AbortSignal): Promise<SourceRows> {
  const transform = given.pairsOnly ? undefined : asServed(model).parts.transform;
  const { ratingCol, eventCol } = transform ?? {};
  const options = { ...given, preferredColumns: { ...model.columns, ratingCol, eventCol } };
  return Workspace.use({ signal }, async (workspace) => {
    if (transform) return readTransformed(workspace, options, transform, model);
    const { encoded, hasRating, report } = await loadEncodedInteractions(workspace, options, {
      withTime: !options.pairsOnly,
    });
    return { rows: encoded, hasRating, report };
  });
}

/** Test rows are put on the scale of the training rows, just as a job puts its own. */
async function readTransformed(
  workspace: Workspace,
  options: LoadOptions,
  { minRating, maxRating, eventWeights, unlistedEvents, logScale }: RatingTransform,
  { params }: Model,
): Promise<SourceRows> {
  const { interactions: loaded, report } = await loadInteractions(workspace, options);
  const { interactions, steps } = await cleanHeldOut(loaded, {
    ...(loaded.hasRating && { minRating, maxRating }),
    ...(loaded.hasEvent && { eventWeights, unlistedEvents }),
    ...{ logScale, repeatsAreSummed: params.duplicates === 'sum' },
  });
  const warnings = steps
    .filter(({ droppedRows }) => droppedRows > 0)
    .map(
      ({ step, droppedRows }) =>
        `Dropped ${formatCount(droppedRows)} of the ${counted(loaded.rowCount, 'row')} of ${report.source} by clean.${step}, as training did.`,
    );
  if (eventWeights && !loaded.hasEvent)
    warnings.push(
      `The model weighs events, and ${report.source} has no column of them, so each row weighs 1. Name one with --event-col.`,
    );
  return {
    rows: await encodeInteractions(interactions, { withTime: true }),
    hasRating: loaded.hasRating || (loaded.hasEvent && eventWeights !== undefined),
    report: { ...report, warnings: [...report.warnings, ...warnings] },
  };
}
