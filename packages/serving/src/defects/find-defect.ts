import { formatCount, InputError, quoteValue } from '@halfstep/errors';
import {
  findOutsizeRatings,
  formatRating,
  perModel,
  summariseRatings,
  usualRatingSize,
  type FactorModel,
  type Model,
} from '@halfstep/model';
import { causeOfCollapse, causeOfConstantScores, causeOfOverflow, causeOfPartialCollapse } from './causes.ts';
import { findOverflow, measureVectors, scoresAreConstant, scoresOfUsers } from './symptoms.ts';

/** What makes a model's lists worthless, whatever its metrics say. */
export interface Defect {
  readonly kind: 'nonFinite' | 'collapsed' | 'constant';
  /** Whole sentences: what is wrong, its cause and a remedy. */
  readonly message: string;
}

interface Diagnosis extends Pick<Defect, 'kind'> {
  readonly symptom: string;
  /** With the remedy. */
  readonly cause: string;
}

/** Factors have collapsed once no score can reach this share of what it was fitted to. */
const VANISHED = 1e-6;
/** With no ratings to compare them with, scores have vanished only where float32 runs out of digits. */
const LEAST_SCORE = 1e-37;
/** Some users may rightly have no factors, such as those who only disliked things. This share may not. */
const MOST_USERS = 0.9;
/** A list of the default length holds all of so few items, whatever their order. */
const FEW_ITEMS = 10;

export async function findDefect(model: Model): Promise<Defect | undefined> {
  const found = defectOf(model);
  return found && { kind: found.kind, message: `${found.symptom} ${found.cause}` };
}

/** It takes a pass over the factors and one over the ratings, once for each model, and more only to find a cause. */
export const defectOf = perModel((model: Model): Diagnosis | undefined => {
  const { vectors } = model;
  if (!vectors) return nonFiniteScore(model) ?? constantScores(model);
  const found = factorDefect(vectors) ?? constantScores(vectors);
  if (!found || !model.sources) return found ?? rankerDefect(model);
  const symptom = `The source als is unusable, and with it the model's predictions and similar items. ${found.symptom}`;
  return { ...found, symptom };
});

/** For whatever is about to write a model's lists where others read them. */
export async function checkPublishable(model: Model): Promise<void> {
  const defect = await findDefect(model);
  if (defect) throw new InputError('DEFECTIVE_MODEL', `Nothing was published. ${defect.message}`);
}

function factorDefect(model: FactorModel): Diagnosis | undefined {
  const [users, items] = [measureVectors(model.users.factors), measureVectors(model.items.factors)];
  if (users.nonFiniteRow >= 0 || items.nonFiniteRow >= 0) {
    const owner =
      users.nonFiniteRow >= 0
        ? `user ${quoteValue(model.users.ids.id(users.nonFiniteRow))}`
        : `item ${quoteValue(model.items.ids.id(items.nonFiniteRow))}`;
    const cause = `The factors of ${owner} are NaN or infinite. Train the model again.`;
    return { kind: 'nonFinite', symptom: 'Some scores are not finite numbers.', cause };
  }

  // An implicit rating is only a weight, so however large it is, the scores stay near 0 and 1.
  const { implicitPrefs } = model.params;
  const outsize = implicitPrefs ? undefined : findOutsizeRatings(model);
  const overflow = findOverflow(model, users, items);
  if (overflow) return nonFinitePair(model, overflow, outsize ?? causeOfOverflow(model));
  if (outsize) return collapsed('an outsize rating swamps the fit', outsize);

  const reach = users.longest * items.longest;
  if (reach === 0) return collapsed('every score is 0', causeOfCollapse(model));
  if (reach < LEAST_SCORE || (reach < 1 && reach < VANISHED * targetSize(model))) {
    const bound = reach < LEAST_SCORE ? 'every score is all but 0' : `no score is above ${roundUp(reach)}`;
    return collapsed(bound, causeOfCollapse(model));
  }
  const userCount = model.users.ids.size;
  if (users.zeroRows < MOST_USERS * userCount) return undefined;
  return collapsed(
    `every score is 0 for ${formatCount(users.zeroRows)} of the ${formatCount(userCount)} users`,
    causeOfPartialCollapse(model),
  );
}

/** The size of what the scores were fitted to. It is 0 for an imported model, whose ratings are unknown. */
function targetSize({ history, params }: Model): number {
  return params.implicitPrefs && history.entryCount > 0 ? 1 : usualRatingSize(history.values);
}

function constantScores(model: Model): Diagnosis | undefined {
  const [{ history }, userCount, itemCount] = [model, model.users.ids.size, model.items.ids.size];
  // The widest tolerance comes first, as it clears a healthy model without a pass over the ratings.
  if (itemCount < 2 || userCount === 0 || !scoresAreConstant(model, Infinity)) return undefined;
  const { lowest, highest } = summariseRatings(history.values);
  const hasNoOrderToMiss = lowest === highest || history.entryCount >= userCount * (itemCount - 1);
  if (itemCount <= FEW_ITEMS && hasNoOrderToMiss) return undefined;
  if (lowest !== highest && !scoresAreConstant(model, Math.max(highest - lowest, 0))) return undefined;
  const [score] = model.score(Int32Array.of(0), Int32Array.of(0));
  return {
    kind: 'constant',
    symptom: `Every item gets the same score, such as ${formatRating(Number(score.toPrecision(4)))} from user ${quoteValue(model.users.ids.id(0))}, so the order of a list means nothing.`,
    cause: causeOfConstantScores(model),
  };
}

function rankerDefect({ orderWeights }: Model): Diagnosis | undefined {
  if (orderWeights?.some((weight) => !Number.isFinite(weight))) {
    return {
      kind: 'nonFinite',
      symptom: "The ranker's scores are not finite numbers.",
      cause:
        'One of its weights is NaN or infinite. Look for huge numbers in the tables of users and items, or raise ranker.regParam.',
    };
  }
  if (!orderWeights?.every((weight) => weight === 0)) return undefined;
  return {
    kind: 'constant',
    symptom: 'The ranker gives every item the same score.',
    cause:
      'All the weights that could tell items apart are 0. Lower ranker.regParam or ranker.elasticNetParam, and keep ranker.maxIter above 0.',
  };
}

/** NaN is how a model says that it has no prediction, so without factors only an infinite score is a defect. */
function nonFiniteScore(model: Model): Diagnosis | undefined {
  for (const { user, first, scores } of scoresOfUsers(model)) {
    const at = scores.findIndex((score) => Math.abs(score) === Infinity);
    if (at >= 0) return nonFinitePair(model, { user, item: first + at }, causeOfOverflow(model));
  }
  return undefined;
}

function nonFinitePair(
  model: Model,
  { user, item }: { user: number; item: number },
  cause: string,
): Diagnosis {
  const pair = `item ${quoteValue(model.items.ids.id(item))} for user ${quoteValue(model.users.ids.id(user))}`;
  return { kind: 'nonFinite', symptom: `The score of ${pair} is not a finite number.`, cause };
}

function collapsed(sign: string, cause: string): Diagnosis {
  return { kind: 'collapsed', symptom: `The factors have collapsed: ${sign}.`, cause };
}

function roundUp(size: number): string {
  return `1e${Math.ceil(Math.log10(size))}`;
}
