import { InputError, quoteValue } from '@halfstep/errors';
import {
  mapValues,
  mergeGroups,
  packRuns,
  scatterBytes,
  sessionOnThisThread,
  shuffle,
  shuffleTaskRows,
  StoredKeys,
  type Column,
  type OnProgress,
  type Session,
  type ShuffleSource,
} from '@halfstep/executor';
import { bitsOf } from '@halfstep/kernel';
import { PagedRows, Spool, toShared, type PagedArray } from '@halfstep/resources';
import type { IdDictionary } from '../ids/id-dictionary.ts';
import type { EncodedInteractions } from '../interactions.ts';
import { sortTasks, type Duplicates, type MergedGroup, type MergeParams } from './merge-task.ts';

/** A row for each user, with items ascending. Its contents do not depend on the order of the input. */
export interface RatingMatrix {
  readonly users: IdDictionary;
  readonly items: IdDictionary;
  readonly rows: PagedRows;
  /** With `keepsTimes`, the time of each entry. */
  readonly times?: PagedArray<Float64Array>;
  /** Input rows that repeated an earlier pair. */
  readonly repeatedRows: number;
  /** Frees the rows, but not the dictionaries. */
  release(): void;
}

export interface SortOptions {
  readonly duplicates: Duplicates;
  /** Only with `latest`, where each entry stands for one input row. */
  readonly keepsTimes?: boolean;
  readonly session?: Session;
  readonly onProgress?: OnProgress;
}

/** Fewer rows are sorted sooner than they could be sent anywhere. */
const ROWS_WORTH_TASKS = 2 ** 16;
/** Users are counted in this many bins, of which the groups are made. */
const BIN_BITS = 16;
/** What a merge takes for each row, beside two copies of the row itself. */
const MERGE_BYTES = 40;

/**
 * Scatters the chunks by user and merges each group, as tasks. They run on the driver, which has the rows and needs
 * the result, so that on a cluster the ratings cross its link only once, in order.
 */
export async function sortRatings(data: EncodedInteractions, options: SortOptions): Promise<RatingMatrix> {
  const given = data.user.length >= ROWS_WORTH_TASKS ? options.session?.onDriver : undefined;
  const session = given ?? sessionOnThisThread(sortTasks);
  const keys = new StoredKeys(session.store);
  try {
    return await sortIn(session, keys, data, options);
  } finally {
    await keys.discardAll();
    if (!given) await session.close();
  }
}

async function sortIn(
  session: Session,
  keys: StoredKeys,
  data: EncodedInteractions,
  { duplicates, keepsTimes: wantsTimes = false, onProgress }: SortOptions,
): Promise<RatingMatrix> {
  const { users, items, user, item } = data;
  const rating = constantRating(data.rating);
  const time = duplicates === 'latest' ? data.time : undefined;
  const keepsTimes = wantsTimes && time !== undefined;
  const sent = {
    key: user,
    item,
    ...(rating === undefined && { rating: data.rating }),
    ...(time && { time }),
  };
  const rowBytes = Object.values(sent).reduce((sum, { type }) => sum + type.BYTES_PER_ELEMENT, 0);
  const taskRows = shuffleTaskRows(session, user.length, 2 * rowBytes + MERGE_BYTES);
  const [starts, bounds] = [[0], groupBounds(user, users.size, taskRows)];
  for (let end = 0; end < user.length;) starts.push((end = user.sliceEnd(end, taskRows)));

  const sourceOf = (chunk: number): ShuffleSource => {
    const [start, end] = [starts[chunk], starts[chunk + 1]];
    const piece0 = mapValues<PagedArray<Column>, Column>(sent, (column) => column.read(start, end, true));
    return {
      task: { kind: 'shuffle.scatter', blocks: {}, workBytes: (end - start) * scatterBytes(rowBytes) },
      own: { piece0 },
    };
  };
  const onShare = (share: number): void => onProgress?.('sorting', share, 2);
  const plan = {
    stage: 'scatter',
    bounds,
    rowBytes,
    taskRows,
    sourceCount: starts.length - 1,
    sourceOf,
    onShare,
  };
  const groups = await shuffle(session, keys, plan);

  const merged = mergeGroups(session, keys, groups, (group) => {
    const [firstUser, userCount] = [bounds[group], bounds[group + 1] - bounds[group]];
    const params = {
      firstUser,
      userCount,
      itemCount: items.size,
      duplicates,
      keepsTimes,
      rating,
    } satisfies MergeParams;
    return {
      kind: 'sort.merge',
      stage: 'sort',
      params,
      workBytes: groups[group].rows * (rowBytes + MERGE_BYTES) + 8 * userCount,
    };
  });
  return collect(data, merged as AsyncIterable<MergedGroup>, keepsTimes, (share) => onShare(1 + share));
}

/** The one value of all ratings, which then need not travel. JSON carries it to the tasks, and has no −0. */
export function constantRating({ constant }: PagedArray<Float32Array>): number | undefined {
  return Object.is(constant, -0) ? undefined : constant;
}

/** Ranges of users with about `most` rows each. */
function groupBounds(user: PagedArray<Int32Array>, userCount: number, most: number): number[] {
  if (user.length <= most) return [0, userCount];
  const shift = Math.max(bitsOf(userCount) - BIN_BITS, 0);
  const counts = new Float64Array(Math.ceil(userCount / 2 ** shift));
  for (const some of user.slices()) countBins(some, shift, counts);
  return packRuns(counts.length, (bin) => counts[bin], most).map((bin) =>
    Math.min(bin * 2 ** shift, userCount),
  );
}

function countBins(user: Int32Array, shift: number, counts: Float64Array): void {
  for (let row = 0; row < user.length; row++) counts[user[row] >> shift]++;
}

async function collect(
  { users, items }: EncodedInteractions,
  groups: AsyncIterable<MergedGroup>,
  keepsTimes: boolean,
  onShare: (share: number) => void,
): Promise<RatingMatrix> {
  const offsets = new Float64Array(users.size + 1);
  const [columns, values] = [
    new Spool<Int32Array>(Int32Array, 'history'),
    new Spool<Float32Array>(Float32Array, 'ratings'),
  ];
  const times = keepsTimes ? new Spool<Float64Array>(Float64Array, 'times') : undefined;
  const release = (): void => [columns, values, times].forEach((spool) => spool?.release());
  let [user, repeatedRows] = [0, 0];
  try {
    for await (const group of groups) {
      const [repeated, ...overflow] = group.summary;
      if (overflow.length > 0)
        throw tooLarge(users.id(user + overflow[0]), items.id(overflow[1]), overflow[2]);
      repeatedRows += repeated;
      for (let row = 1; row < group.offsets.length; row++)
        offsets[++user] = columns.length + group.offsets[row];
      if (group.values.length === 1) values.appendConstant(group.values[0], group.columns.length);
      else values.append(toShared(group.values));
      columns.append(toShared(group.columns));
      times?.append(group.times);
      onShare(user / users.size);
    }
  } catch (error) {
    release();
    throw error;
  }
  return { users, items, rows: new PagedRows(offsets, columns, values), times, repeatedRows, release };
}

function tooLarge(user: string, item: string, sum: number): InputError {
  return new InputError(
    'RATING_TOO_LARGE',
    `The ratings of user ${quoteValue(user)} and item ${quoteValue(item)} add up to ${sum}, beyond float32. Scale the ratings down.`,
  );
}
