import { counted, InputError, quoteValue } from '@halfstep/errors';
import { sqlString } from '@halfstep/tables';
import type { Interactions } from '../interactions.ts';

type Weights = Readonly<Record<string, number>>;

const MAX_EVENTS_SHOWN = 10;

/** SQL for a row's weight; null for an unlisted event. A blank event is listed as "". */
export function eventWeightSql({ hasEvent }: Interactions, weights: Weights): string {
  if (!hasEvent) {
    throw new InputError(
      'NO_EVENTS',
      'clean.eventWeights needs events, but these interactions have no event column. Name one with eventCol.',
    );
  }
  const cases = Object.entries(weights).map(
    ([event, weight]) => `WHEN ${sqlString(event)} THEN (${weight})::DOUBLE`,
  );
  return `CASE coalesce(event, '') ${cases.join(' ')} END`;
}

/** Refuses unlisted events, and weights that take a rating past float32. */
export async function checkEvents(interactions: Interactions, weights: Weights): Promise<void> {
  const weight = eventWeightSql(interactions, weights);
  const faults = await interactions.workspace.rows<{ name: string; count: number }>(
    `SELECT coalesce(event, '') AS name, count(*)::DOUBLE AS count FROM ${interactions.table}
     WHERE TRY_CAST(rating * ${weight} AS FLOAT) IS NULL
     GROUP BY name ORDER BY count DESC, name LIMIT ${MAX_EVENTS_SHOWN + 1}`,
  );
  if (faults.length === 0) return;
  const tooHeavy = faults.find(({ name }) => Object.hasOwn(weights, name));
  if (tooHeavy) {
    throw new InputError(
      'BAD_OPTION',
      `The weight ${weights[tooHeavy.name]} of the event ${quoteValue(tooHeavy.name)} takes a rating past 3.4e38. ` +
        'Use smaller weights.',
    );
  }
  const shown = faults.map(({ name, count }, index) =>
    index < MAX_EVENTS_SHOWN ? `${quoteValue(name)} (${counted(count, 'row')})` : 'and more',
  );
  throw new InputError(
    'UNLISTED_EVENT',
    `clean.eventWeights has no weight for ${shown.join(', ')}. Give each a weight, spelled exactly so, ` +
      'or set clean.unlistedEvents to drop.',
  );
}
