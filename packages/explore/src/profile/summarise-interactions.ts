import {
  DerivedTables,
  forEachUserSlice,
  idOrderSql,
  tableBytes,
  type Interactions,
} from '@halfstep/interactions';
import { summariseDegrees, type DegreeSummary } from './degrees.ts';
import {
  commonestValues,
  rangeOfTimes,
  summariseNumbers,
  type NumberSummary,
  type TimeRange,
  type ValueCount,
} from './number-summary.ts';

export interface LikelyCrawler {
  readonly id: string;
  readonly degree: number;
  /** The most distinct items that the user first interacted with in one clock hour; 0 without times. */
  readonly busiestHour: number;
}

export interface RatingSummary extends NumberSummary {
  readonly commonest: readonly ValueCount[];
  readonly negative: number;
  readonly zero: number;
  /** Ratings beyond Tukey's outer fences. Absent if the interquartile range is 0. */
  readonly outliers?: { readonly below: number; readonly above: number; readonly count: number };
}

export interface InteractionSummary {
  readonly interactions: number;
  readonly users: number;
  readonly items: number;
  readonly distinctPairs: number;
  /** Pairs with more than one row. */
  readonly repeatedPairs: number;
  /** Distinct pairs as a share of users × items. */
  readonly density: number;
  readonly userDegrees: DegreeSummary;
  readonly itemDegrees: DegreeSummary;
  /** Users whose degree is an outlier, or who took 1,000 items in one hour. */
  readonly likelyCrawlers: { readonly count: number; readonly top: readonly LikelyCrawler[] };
  readonly ratings?: RatingSummary;
  readonly times?: TimeRange & { readonly missing: number };
  readonly events?: readonly ValueCount[];
}

const CRAWLER_ITEMS_PER_HOUR = 1_000;
const MICROS_PER_HOUR = 3_600_000_000;

/** Summarises interactions as plain JSON. There must be at least one. Each list has up to `top` entries. */
export async function summariseInteractions(
  interactions: Interactions,
  { top = 10 }: { readonly top?: number } = {},
): Promise<InteractionSummary> {
  const { workspace, table, rowCount, hasRating, hasTime, hasEvent } = interactions;
  return DerivedTables.use(workspace, async (tables) => {
    const hour = hasTime ? `min("time") // ${MICROS_PER_HOUR}` : 'NULL';
    const pairsOf = (rows: string): string =>
      `SELECT "user", item, count(*) > 1 AS isRepeated, ${hour} AS hour FROM (${rows}) GROUP BY "user", item`;
    const pairs = await tables.createLarge(
      'pairs',
      pairsOf(`FROM ${table} WHERE false`),
      await tableBytes(interactions),
      'Counting the distinct pairs',
    );
    await forEachUserSlice(interactions, (slice) => workspace.run(`INSERT INTO ${pairs} ${pairsOf(slice)}`));
    const degreesOf = (column: string): Promise<string> =>
      tables.create(
        'TABLE',
        'degrees',
        `SELECT ${column} AS id, count(*) AS degree FROM ${pairs} GROUP BY id`,
      );
    const [users, items] = [await degreesOf('"user"'), await degreesOf('item')];
    const [counts] = await workspace.rows<
      Pick<InteractionSummary, 'users' | 'items' | 'distinctPairs' | 'repeatedPairs'>
    >(
      `SELECT (SELECT count(*) FROM ${users})::DOUBLE AS users, (SELECT count(*) FROM ${items})::DOUBLE AS items,
         count(*)::DOUBLE AS distinctPairs, count(*) FILTER (isRepeated)::DOUBLE AS repeatedPairs FROM ${pairs}`,
    );
    const userDegrees = await summariseDegrees(workspace, users, top);
    const { above } = userDegrees.outliers;
    const crawlers = await workspace.rows<LikelyCrawler & { count: number }>(
      `WITH heavy AS (FROM ${users} WHERE degree >= ${Math.min(above, CRAWLER_ITEMS_PER_HOUR)}),
         hours AS (SELECT id, degree, count(hour) AS taken FROM heavy JOIN ${pairs} ON "user" = id GROUP BY id, degree, hour)
       SELECT id, degree::DOUBLE AS degree, max(taken)::DOUBLE AS busiestHour, (count(*) OVER ())::DOUBLE AS count
       FROM hours GROUP BY id, hours.degree HAVING hours.degree > ${above} OR max(taken) >= ${CRAWLER_ITEMS_PER_HOUR}
       ORDER BY degree DESC, ${idOrderSql('id')} LIMIT ${top}`,
    );
    const times = hasTime ? await summariseTimes(interactions) : undefined;
    return {
      interactions: rowCount,
      ...counts,
      density: counts.distinctPairs / (counts.users * counts.items),
      userDegrees,
      itemDegrees: await summariseDegrees(workspace, items, top),
      likelyCrawlers: {
        count: crawlers.at(0)?.count ?? 0,
        top: crawlers.map(({ id, degree, busiestHour }) => ({ id, degree, busiestHour })),
      },
      ...(hasRating && { ratings: await summariseRatings(interactions, top) }),
      ...(times && { times }),
      ...(hasEvent && { events: await commonestValues(workspace, 'event', table, top) }),
    };
  });
}

async function summariseRatings({ workspace, table }: Interactions, top: number): Promise<RatingSummary> {
  const numbers = await summariseNumbers(workspace, 'rating', table);
  const { p25, p75 } = numbers.quantiles;
  const [below, above] = [p25 - 3 * (p75 - p25), p75 + 3 * (p75 - p25)];
  const [{ negative, zero, count }] = await workspace.rows<Record<'negative' | 'zero' | 'count', number>>(
    `SELECT count(*) FILTER (rating < 0)::DOUBLE AS negative, count(*) FILTER (rating = 0)::DOUBLE AS zero,
       count(*) FILTER (rating::DOUBLE NOT BETWEEN '${below}'::DOUBLE AND '${above}'::DOUBLE)::DOUBLE AS count FROM ${table}`,
  );
  return {
    ...numbers,
    commonest: await commonestValues(workspace, 'rating', table, top),
    negative,
    zero,
    ...(p75 > p25 && { outliers: { below, above, count } }),
  };
}

async function summariseTimes({ workspace, table }: Interactions): Promise<InteractionSummary['times']> {
  const range = await rangeOfTimes(workspace, '"time"', table);
  const [{ missing }] = await workspace.rows<{ missing: number }>(
    `SELECT count(*)::DOUBLE AS missing FROM ${table} WHERE "time" IS NULL`,
  );
  return range && { ...range, missing };
}
