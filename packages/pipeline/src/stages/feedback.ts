import { formatNumber, InputError, quoteValue } from '@halfstep/errors';
import type { Interactions, LoadReport } from '@halfstep/interactions';
import { metricWarnings } from '@halfstep/serving';
import type { Job } from '../job/job-schema.ts';
import { valuesTried } from '../tune/search-plan.ts';
import type { Rows } from './rows.ts';

const SET_IMPLICIT = 'set --implicit-prefs (als.implicitPrefs: true)';
const COUNT_WORD =
  /(counts?|cnt)$|^(play|click|view|visit|listen|purchase|download|hit)s?$|^(pageviews|quantity|qty|freq|frequency|weight|confidence|strength)$/;
/** Dates written as 20240331 are above this, and so are times in seconds since 1970. */
const TOO_LARGE_FOR_A_RATING = 1e7;
const SAMPLE_ROWS = 1000;

/**
 * Whether the settings suit the kind of feedback, which is known only once the columns are. Refuses what would
 * ruin the model, and returns warnings of what is more likely a slip than meant.
 */
export async function checkFeedback(job: Job, rows: Rows, { columns }: LoadReport): Promise<string[]> {
  const kinds = valuesTried(job, 'als', 'implicitPrefs');
  const isExplicit = (kind: unknown): boolean => !(kind ?? !rows.hasRating);
  const isExplicitByDefault = rows.hasRating && kinds.includes(undefined);
  const cleans = (key: keyof Job['clean']): boolean => valuesTried(job, 'clean', key).some(Boolean);
  const column = columns.rating && `The rating column ${quoteValue(columns.rating.name)}`;

  if (kinds.some(isExplicit) && cleans('halfLife')) {
    throw new InputError(
      'BAD_SETTING',
      `clean.halfLife shrinks each rating with its age, so an explicit model would learn that old ratings were low. Remove it, or ${SET_IMPLICIT}.`,
    );
  }
  if (isExplicitByDefault && cleans('eventWeights')) {
    throw new InputError(
      'BAD_SETTING',
      `clean.eventWeights multiplies each rating, and a source with ratings gets an explicit model, which would predict those products. To weigh events, ${SET_IMPLICIT}; if the products are meant, set it to false.`,
    );
  }

  const warnings: string[] = [];
  const { constant, median } = await glanceAtRatings(rows, kinds.some(isExplicit));
  if (Math.abs(median) >= TOO_LARGE_FOR_A_RATING && !cleans('logScale')) {
    warnings.push(
      `${column} holds values such as ${formatNumber(median)}, which look like times or ids. Name another with --rating-col, or "" for none. If they are amounts, set --log-scale and --implicit-prefs.`,
    );
  } else if (kinds.some(isExplicit) && constant !== undefined && !cleans('eventWeights')) {
    // These two give a defective model, which is reported with its cause after the fit.
    if (constant !== 0 && !job.als.bias)
      warnings.push(
        `Every rating is ${formatNumber(constant)}, so an explicit model learns only to predict that. To learn from which pairs occur, ${SET_IMPLICIT}.`,
      );
  } else if (isExplicitByDefault && isCountName(columns.rating?.name ?? '')) {
    warnings.push(
      `${column} looks like a count, and is fitted as explicit ratings. For counts, ${SET_IMPLICIT}; to confirm ratings, set it to false.`,
    );
  } else if (isExplicitByDefault && cleans('logScale')) {
    warnings.push(
      `With clean.logScale, this explicit model predicts ln(1 + rating). For counts, ${SET_IMPLICIT}; to confirm ratings, set it to false.`,
    );
  }
  if (kinds.every(isExplicit) && setsAlpha(job))
    warnings.push(`alpha has no effect, as the model is explicit. Remove it, or ${SET_IMPLICIT}.`);
  const metrics = [...(job.evaluate?.metrics ?? []), ...(job.tune?.metric ? [job.tune.metric] : [])];
  return [...warnings, ...metricWarnings(!kinds.some(isExplicit), metrics)];
}

function setsAlpha(job: Job): boolean {
  const auto = job.tune?.auto;
  const isSearched = Array.isArray(auto) && auto.includes('als.alpha');
  return isSearched || valuesTried(job, 'als', 'alpha').some((alpha) => (alpha ?? 1) !== 1);
}

function isCountName(name: string): boolean {
  const words = name.split(/[^a-zA-Z]+|(?<=[a-z])(?=[A-Z])/).map((word) => word.toLowerCase());
  return (
    words.some((word) => COUNT_WORD.test(word)) && !words.some((word) => /^(rating|score)s?$/.test(word))
  );
}

/** The one value of all ratings, if there is one, and the median of the first. Usual data is not read further. */
async function glanceAtRatings(
  rows: Rows,
  seeksConstant: boolean,
): Promise<{ constant?: number; median: number }> {
  if (!rows.hasRating) return { constant: 1, median: 1 };
  const first = (
    'encoded' in rows
      ? rows.encoded.rating.read(0, Math.min(SAMPLE_ROWS, rows.rowCount)).slice()
      : await firstRatings(rows)
  ).sort();
  const median = first[first.length >> 1];
  if (!seeksConstant || first[0] !== first[first.length - 1]) return { median };
  const varies =
    'encoded' in rows
      ? rows.encoded.rating.constant === undefined
      : (await rows.workspace.rows(`FROM ${rows.table} WHERE rating <> '${median}'::FLOAT LIMIT 1`)).length >
        0;
  return varies ? { median } : { constant: median, median };
}

async function firstRatings({ workspace, table }: Interactions): Promise<Float32Array> {
  const rows = await workspace.rows<{ rating: number }>(`SELECT rating FROM ${table} LIMIT ${SAMPLE_ROWS}`);
  return Float32Array.from(rows, ({ rating }) => rating);
}
