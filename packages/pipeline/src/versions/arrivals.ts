import { InputError } from '@halfstep/errors';
import type { Evaluation } from '@halfstep/evaluation';
import {
  ChunkWriter,
  countRows,
  DerivedTables,
  findTimeRange,
  type Interactions,
} from '@halfstep/interactions';
import { entryOf } from '@halfstep/kernel';
import type { Model } from '@halfstep/model';
import { evaluateModel } from '@halfstep/serving';
import type { Job } from '../job/job-schema.ts';
import type { Findings } from '../records/events.ts';
import { coldUsersOf } from '../stages/evaluate.ts';
import { encodeTestRows, type TestRows } from '../stages/held-out.ts';
import type { Candidate, Run } from '../stages/run.ts';
import type { Version } from './version.ts';

/** A version with its model. */
export interface Loaded {
  readonly version: Version;
  readonly model: Model;
}

export type Dated = Candidate & Pick<Version, 'period'>;

/** Undefined if the rows have no times. */
export async function periodOf(rows: Interactions | undefined): Promise<Version['period']> {
  const range = rows && (await findTimeRange(rows));
  return range && { first: Number(range.first), last: Number(range.last) };
}

/** Scores the live version on what it could not have seen. Unlike a split, this tests the very model that was served. */
export async function scoreArrivals(
  run: Run,
  job: Job,
  live: Loaded,
  candidate: Dated,
): Promise<NonNullable<Findings['liveVersion']>> {
  const { id, period } = live.version;
  const later = await laterRows(run, candidate, period?.last);
  const arrived = later ?? (await newPairs(live.model, candidate.model));
  const since = later && new Date(Number(period?.last) / 1000).toISOString();
  return {
    id,
    rows: arrived.rows.user.length,
    since,
    evaluation: await scoreOn(run, job, live.model, arrived),
  };
}

/** Releases the rows. Undefined if the model has nobody to be scored on. */
export async function scoreOn(
  run: Run,
  job: Job,
  model: Model,
  test: TestRows,
): Promise<Evaluation | undefined> {
  const options = {
    ...job.evaluate,
    coldUsers: coldUsersOf(job),
    overallOnly: true,
    onProgress: run.progress,
  };
  try {
    return await evaluateModel(model, test, options, run.session);
  } catch (error) {
    if (error instanceof InputError && error.code === 'NOTHING_TO_SCORE') return undefined;
    throw error;
  } finally {
    test.rows.release();
  }
}

/** Undefined if there are none, as happens for good after one row with a time far in the future. */
async function laterRows(
  { workspace, progress }: Run,
  { tables, cleaning, period }: Dated,
  since: number | undefined,
): Promise<TestRows | undefined> {
  if (!tables || since === undefined || !period || period.last <= since) return undefined;
  return DerivedTables.use(workspace, async (derived) => {
    const isLater = `"time"::DOUBLE > ${since} AND "time"::DOUBLE <= ${period.last}`;
    const table = await derived.create('VIEW', 'arrivals', `FROM ${tables.loaded.table} WHERE ${isLater}`);
    const rowCount = await countRows({ workspace, table });
    return encodeTestRows({ ...tables.loaded, table, rowCount }, cleaning, progress);
  });
}

/** The pairs that `later` was trained on and `earlier` was not, of every `step`th user. */
export async function newPairs(earlier: Model, later: Model, step = 1): Promise<TestRows> {
  const [users, items] = [later.users.ids, later.items.ids];
  const [userRows, itemRows] = [users.indicesIn(earlier.users.ids), items.indicesIn(earlier.items.ids)];
  const writer = new ChunkWriter(false);
  for (const { firstRow, offsets, columns, values } of later.history.blocks()) {
    const known = userRows.slice(firstRow, firstRow + offsets.length - 1);
    const seen = earlier.history.selectEntries(
      known.map((row, at) => ((firstRow + at) % step === 0 ? row : -1)),
    );
    for (let at = 0; at < known.length; at++) {
      if ((firstRow + at) % step !== 0) continue;
      const to = writer.open(offsets[at + 1] - offsets[at]);
      for (let entry = offsets[at]; entry < offsets[at + 1]; entry++) {
        if (entryOf(seen, at, itemRows[columns[entry]]) >= 0) continue;
        to.user[writer.count] = firstRow + at;
        to.item[writer.count] = columns[entry];
        to.rating[writer.count++] = values[entry];
      }
    }
  }
  return { rows: await writer.finish({ users, items }), hasRating: true };
}
