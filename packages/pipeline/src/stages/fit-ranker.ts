import type { AlsModel } from '@halfstep/als';
import { formatCount, formatScore, InputError } from '@halfstep/errors';
import {
  encodeInteractions,
  Labels,
  labelsFor,
  type EncodedInteractions,
  type Interactions,
} from '@halfstep/interactions';
import type { Model } from '@halfstep/model';
import {
  catalogueIds,
  FirstStage,
  learnWeights,
  sizesOf,
  SnapshotMaker,
  sourceBytes,
  sourcesThatFit,
  TwoStageModel,
  type Learned,
  type SnapshotResult,
  type SourceSizes,
} from '@halfstep/ranker';
import { capFor, memoryBudget, sizeFlag } from '@halfstep/resources';
import { listSome } from '@halfstep/serving';
import type { Job } from '../job/job-schema.ts';
import type { FitName, RankerReport, Verdict } from '../records/ranker-report.ts';
import { loadBlocks, releaseModel } from './fit.ts';
import type { Inputs } from './inputs.ts';
import { setLabelsAside } from './label-split.ts';
import { droppedItems, sourcesOf } from './ranker-inputs.ts';
import { inStage, report, warn, type Run } from './run.ts';
import { validateRanker } from './validate-ranker.ts';

/** The rest of the room is for the rows that the ranker learns from, and for its tasks. */
const SOURCES_SHARE = 0.6;

/**
 * The job's model: `model` itself, or with a second stage if the job has a ranker. The run's first ranker decides
 * what is served and the later ones keep to that, so that the held-out scores are those of what is served.
 */
export async function rankerStage(
  run: Run,
  job: Job,
  model: AlsModel,
  rows: Interactions,
  inputs: Inputs,
  fit: FitName,
): Promise<Model> {
  if (!job.ranker) return model;
  const earlier = run.record().ranker;
  const work = (): ReturnType<typeof fitRanker> => fitRanker(run, job, model, rows, inputs, earlier);
  const fitted = await inStage(run, 'ranker', work, ({ ranker }) => ranker.rows);
  const { served, validation } = fitted.ranker;
  const isDecidedHere = validation !== earlier?.validation;
  report(run, { ranker: { ...fitted.ranker, validatedFit: isDecidedHere ? fit : earlier?.validatedFit } });
  if (isDecidedHere && earlier) {
    warn(
      run,
      `The ${fit} fit had no room for ${earlier.served}, and serves ${served}. The held-out scores are not those of what is served.`,
    );
  } else if (isDecidedHere && served !== 'ranker') {
    const { metric, scores, intervals, differences } = validation;
    const [own, other] = [served, 'ranker'].map((name) => formatScore(scores[name], intervals?.[served]));
    const doubt = differences?.ranker?.verdict === 'better' ? '' : ', no clear difference';
    warn(
      run,
      `The source ${served} is served alone, as the ranker did not beat it on validation (${metric} ${own} against ${other}${doubt}).`,
    );
  }
  return fitted.model;
}

/** Warns of missing profiles and curators. A job fits several rankers, so this is called for the final one alone. */
export function warnOfGaps(run: Run, job: Job, model: Model): void {
  for (const [side, { unlisted }] of Object.entries(run.record().ranker?.profiles ?? {})) {
    const where = job[side as keyof SnapshotResult['counts']]?.where
      ? `, and ${side}.where does not rule them out`
      : '';
    if (unlisted > 0)
      warn(
        run,
        `The ${side} table lacks ${formatCount(unlisted)} of the ${side} with rows. They are kept, with no profile${where}.`,
      );
  }
  const lacking = job.ranker?.curators?.filter((id) => model.users.ids.find(id) < 0) ?? [];
  if (lacking.length > 0)
    warn(run, `ranker.curators names users with no training rows: ${listSome(lacking)}.`);
}

/**
 * Sources are fitted on part of `rows`, and the ranker learns how well their scores foretell the other part.
 * Its weights are then used with sources fitted on all of `rows`, as `als` was.
 */
export async function fitRanker(
  run: Run,
  job: Job,
  als: AlsModel,
  rows: Interactions,
  inputs: Inputs,
  decided?: Verdict,
): Promise<{ model: Model; ranker: RankerReport }> {
  if (!job.ranker || !inputs.ranker) throw new Error('The job has no ranker.');
  const { session, signal, extensions } = run;
  const { tables, openServer } = inputs.ranker;
  // The URL may hold a password, and the settings go to workers and into the model.
  const settings = { ...job.ranker, content: { ...job.ranker.content, url: undefined } };

  const ids = catalogueIds(als.items.ids, tables.items, await droppedItems(job, inputs.loaded));
  const labels = inputs.labels.items && Labels.of(await labelsFor(inputs.labels.items, ids));
  const catalogue = { ids, labels };
  const sources = sourcesWithin(run, sourcesOf(run, settings, tables, rows), sizesOf(als, ids.size));
  const maker = new SnapshotMaker({
    settings,
    sources,
    catalogue,
    tables,
    stages: extensions.stages,
    session,
    signal,
  });
  const attachments = { sources: extensions.sources, openServer };
  const withRows = async <T>(
    part: Interactions,
    work: (encoded: EncodedInteractions) => Promise<T>,
  ): Promise<T> => {
    const encoded = await encodeInteractions(part, { withTime: true, onProgress: run.progress });
    return work(encoded).finally(encoded.release);
  };

  const split = await setLabelsAside(rows, settings, job.split);
  let judged: Pick<Learned, 'weights' | 'summary'> & Verdict;
  try {
    const earlyAls = await fitQuietly(run, split.train, als);
    const early = await withRows(split.train, (encoded) => maker.take(earlyAls, encoded));
    checkNotRuledOut(early);
    const stage = new FirstStage(early.snapshot, attachments);
    judged = await withRows(split.test, async (heldOut) => {
      const options = { trainableUsers: early.trainableUsers, relevantFrom: job.evaluate?.relevantFrom };
      const learned = await learnWeights(stage, heldOut, {
        ...options,
        session,
        signal,
        onProgress: run.progress,
      });
      const stands = decided && [...sources, 'ranker'].includes(decided.served);
      const { served, validation } = stands
        ? decided
        : await validateRanker(run, job, stage, learned, heldOut);
      return { ...learned, served, validation };
    });
    releaseModel(earlyAls);
    early.snapshot.blocks.known.ages?.release();
  } finally {
    await split.drop();
  }
  const { served, validation } = judged;

  const { snapshot, counts } = await withRows(rows, (encoded) => maker.take(als, encoded));
  const { eligible } = snapshot.blocks.known;
  const takenRows = ids.indicesIn(als.items.ids);
  return {
    model: new TwoStageModel(new FirstStage(snapshot, attachments), judged.weights, served),
    ranker: {
      ...{ served, sources, validation, ...judged.summary, profiles: counts },
      labels: {
        by: split.by,
        sourceRows: split.train.rowCount,
        labelRows: split.test.rowCount,
        cutoff: split.cutoff,
      },
      columns: { users: tables.users?.roles, items: tables.items?.roles },
      newItems: takenRows.filter((row, item) => row < 0 && eligible[item] === 1).length,
    },
  };
}

/** Leaves out, with a warning, the sources that would not fit in memory here or on a worker. */
export function sourcesWithin(run: Run, wanted: readonly string[], sizes: SourceSizes): string[] {
  const room = Math.min(memoryBudget.room, run.session.roomBytes);
  const kept = sourcesThatFit(wanted, sizes, SOURCES_SHARE * room);
  const leftOut = wanted.filter((name) => !kept.includes(name));
  if (leftOut.length === 0) return kept;
  const bytes = sourceBytes(wanted, sizes);
  const remedy =
    bytes === Infinity
      ? 'They take too many ratings'
      : `To use them, raise --memory to ${sizeFlag(memoryBudget.shares * capFor(bytes / SOURCES_SHARE))}${room < memoryBudget.room ? ' here and on the workers, or run on one machine' : ''}`;
  warn(run, `The ranker leaves out the sources that do not fit in memory: ${leftOut.join(', ')}. ${remedy}.`);
  return kept;
}

/** Fits with the settings of `like`. It starts cold, as an earlier model has seen the label rows. */
async function fitQuietly(run: Run, rows: Interactions, like: AlsModel): Promise<AlsModel> {
  const { trainer } = await loadBlocks(run, rows, like.params);
  try {
    return (await trainer.fit(like.params, { onProgress: run.progress })).model;
  } finally {
    await trainer.release();
  }
}

function checkNotRuledOut({ snapshot, trainableUsers }: SnapshotResult): void {
  const side = !trainableUsers.includes(1) ? 'users' : !snapshot.blocks.known.eligible.includes(1) && 'items';
  if (side)
    throw new InputError(
      'BAD_SETTING',
      `${side}.where is true of none of the ${side}. Loosen it, and mind that a comparison with NULL is not true.`,
    );
}
