import { formatCount } from '@halfstep/errors';
import {
  countItems,
  formatRating,
  summariseRatings,
  type FactorModel,
  type FactorParams,
  type Model,
} from '@halfstep/model';

const SET_IMPLICIT = '--implicit-prefs (als.implicitPrefs: true)';
const IMPORTED = 'The model was imported like this. Train it again, here or where it came from.';

/** Why the factors of all, or nearly all, users have shrunk to nothing, and what to do about it. */
export function causeOfCollapse(model: FactorModel): string {
  if (model.history.entryCount === 0) return IMPORTED;
  const { implicitPrefs, nonnegative, regParam, maxIter } = model.params;
  const { lowest, highest } = summariseRatings(model.history.values);
  const weights =
    'If the source has other values, then clean.halfLife or clean.eventWeights made these: lengthen the one, or raise the other.';
  if (lowest === 0 && highest === 0)
    return `Every rating is 0, so there is nothing to learn. Name another column with --rating-col, or "" to count each row as 1. ${weights}`;
  if (implicitPrefs && highest <= 0)
    return 'No rating is above 0, and an implicit model learns only from those that are. Name another column with --rating-col, or "" to count each row as 1; or fit explicit ratings, with als.implicitPrefs: false.';

  const { sum, liking, penalty } = weighRatings(model);
  const userCount = model.users.ids.size;
  if (liking <= userCount / 10 && (implicitPrefs || lowest >= 0))
    return `Only ${formatCount(liking)} of the ${formatCount(userCount)} users gave a rating above 0, and the others have nothing to be learnt from. Name another column with --rating-col, or "" to count each row as 1. ${weights}`;
  if (nonnegative && sum <= 0)
    return `${highest <= 0 ? 'No rating is above 0' : 'The ratings are mostly below 0'}, and nonnegative factors cannot give such scores. Turn nonnegative off, or shift the ratings above 0.`;

  // Factors shrink only if regParam exceeds the top singular value of the ratings, scaled by each row's share
  // of the penalty. That value is at least this one, which is the mean rating under the default penalty.
  const bearable = Math.abs(sum) / penalty;
  if (maxIter === 0 || regParam < bearable)
    return 'The fit began from a model whose factors had collapsed, and it cannot move away from 0. Fit once without --warm-start (warmStart).';
  return `regParam is ${regParam}, which outweighs ratings of this size, so each iteration shrank the factors. ${lowerRegParam(regParam, bearable)}`;
}

/** Why most users have no factors, though the others do. */
export function causeOfPartialCollapse(model: FactorModel): string {
  if (model.history.entryCount === 0) return IMPORTED;
  const { sum, liking } = weighRatings(model);
  if (liking <= model.users.ids.size / 10 || sum <= 0 || model.params.maxIter === 0)
    return causeOfCollapse(model);
  return `They share too few items with the others for a fit of rank ${model.rank} to reach them. Add data, or drop rare items and users with --min-item-count 2 --min-user-count 2 (clean.minItemCount, clean.minUserCount). If the fit had a warm start, fit once without it.`;
}

/** Why every item gets the same score. */
export function causeOfConstantScores({ vectors: model }: Model): string {
  if (!model) return 'Check the ratings and settings that it was trained with.';
  if (model.history.entryCount === 0) return IMPORTED;
  const { implicitPrefs, regParam, bias, maxIter } = model.params;
  const { lowest, highest } = summariseRatings(model.history.values);
  if (!implicitPrefs && lowest === highest) {
    const column = highest > 0 ? '' : ', and --rating-col "" to count each row as 1';
    return `Every rating is ${formatRating(highest)}, so an explicit model learns only to predict that. To learn from which pairs occur, set ${SET_IMPLICIT}${bias ? ' in place of bias' : ''}${column}.`;
  }
  if (maxIter === 0) return 'maxIter is 0, so nothing was fitted. Raise it.';
  const { penalty } = weighRatings(model);
  const bearable = ((highest - lowest) * model.history.entryCount) / penalty;
  if (bias && regParam > bearable)
    return `regParam is ${regParam}, which outweighs the differences between the ratings, so the factors and biases shrank to nothing. ${lowerRegParam(regParam, bearable)}`;
  return `At rank ${model.rank} and regParam ${regParam}, the ratings do not tell one item from another. Raise rank and lower regParam, or check that --item-col and --rating-col name the right columns.`;
}

export function causeOfOverflow({ history }: Model): string {
  if (history.entryCount === 0) return IMPORTED;
  const { lowest, highest } = summariseRatings(history.values);
  return `The ratings reach ${formatRating(-lowest > highest ? lowest : highest)}, and a score cannot pass 3.4e+38. Scale them down, as --log-scale (clean.logScale) does.`;
}

function lowerRegParam(regParam: number, bearable: number): string {
  const safe = (bearable > 0 ? Math.min(bearable, regParam) : regParam / 100) / 10;
  return `Lower it: try --reg-param ${Number(`1e${Math.floor(Math.log10(safe))}`)} (als.regParam).`;
}

/**
 * `sum` adds up the right-hand side of the training equation, and `liking` counts the users with a rating above 0.
 * `penalty` is the geometric mean of what the users and the items multiply regParam by, in all.
 */
function weighRatings({ history, params, users, items }: FactorModel): {
  sum: number;
  liking: number;
  penalty: number;
} {
  let [sum, liking] = [0, 0];
  for (const { offsets, values } of history.blocks()) {
    for (let row = 0; row + 1 < offsets.length; row++) {
      let likes = false;
      for (let entry = offsets[row]; entry < offsets[row + 1]; entry++) {
        const rating = values[entry];
        likes ||= rating > 0;
        sum += !params.implicitPrefs ? rating : rating > 0 ? 1 + params.alpha * rating : 0;
      }
      if (likes) liking++;
    }
  }
  const ofUsers = penaltyScale(history.lengths(), items.ids.size, params);
  const ofItems = penaltyScale(countItems(history, items.ids.size), users.ids.size, params);
  return { sum, liking, penalty: Math.sqrt(ofUsers * ofItems) };
}

function penaltyScale(counts: Int32Array, others: number, { regOffset, regExponent }: FactorParams): number {
  return counts.reduce((sum, count) => sum + (count + regOffset * others) ** regExponent, 0);
}
