import type { AlsModel } from '@halfstep/als';
import { formatCount, InputError } from '@halfstep/errors';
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
  SnapshotMaker,
  TwoStageModel,
  type Learned,
  type SnapshotResult,
} from '@halfstep/ranker';
import { listSome } from '@halfstep/serving';
import type { Job } from '../job/job-schema.ts';
import type { RankerReport, Verdict } from '../records/ranker-report.ts';
import { loadBlocks } from './fit.ts';
import type { Inputs } from './inputs.ts';
import { setLabelsAside } from './label-split.ts';
import { droppedItems, sourcesOf } from './ranker-inputs.ts';
import { inStage, report, warn, type Run } from './run.ts';
import { validateRanker } from './validate-ranker.ts';

/** The job's model: `model` itself, or with a second stage if the job has a ranker. */
export async function rankerStage(
  run: Run,
  job: Job,
  model: AlsModel,
  rows: Interactions,
  inputs: Inputs,
): Promise<Model> {
  if (!job.ranker) return model;
  const fit = (): ReturnType<typeof fitRanker> => fitRanker(run, job, model, rows, inputs);
  const fitted = await inStage(run, 'ranker', fit, ({ ranker }) => ranker.rows);
  const { served, validation } = fitted.ranker;
  report(run, { ranker: fitted.ranker });
  if (served !== 'ranker') {
    const scores = [served, 'ranker'].map((name) => validation.scores[name].toPrecision(3)).join(' against ');
    warn(
      run,
      `The source ${served} is served alone, as the ranker did not beat it on validation (${validation.metric} ${scores}).`,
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
): Promise<{ model: Model; ranker: RankerReport }> {
  if (!job.ranker || !inputs.ranker) throw new Error('The job has no ranker.');
  const { session, signal, extensions } = run;
  const { tables, openServer } = inputs.ranker;
  // The URL may hold a password, and the settings go to workers and into the model.
  const settings = { ...job.ranker, content: { ...job.ranker.content, url: undefined } };
  const sources = sourcesOf(run, settings, tables, rows);
  const ids = catalogueIds(als.items.ids, tables.items, await droppedItems(job, inputs.loaded));
  const labels = inputs.labels.items && Labels.of(await labelsFor(inputs.labels.items, ids));
  const catalogue = { ids, labels };
  const maker = new SnapshotMaker({
    settings,
    sources,
    catalogue,
    tables,
    stages: extensions.stages,
    signal,
  });
  const attachments = { sources: extensions.sources, openServer };
  const encode = (part: Interactions): Promise<EncodedInteractions> =>
    encodeInteractions(part, { withTime: true });

  const split = await setLabelsAside(rows, settings, job.split);
  let judged: Pick<Learned, 'weights' | 'summary'> & Verdict;
  try {
    const early = await maker.take(await fitQuietly(run, split.train, als), await encode(split.train));
    checkNotRuledOut(early);
    const stage = new FirstStage(early.snapshot, attachments);
    const heldOut = await encode(split.test);
    const { relevantFrom } = job.evaluate ?? {};
    const learned = await learnWeights(stage, heldOut, {
      trainableUsers: early.trainableUsers,
      relevantFrom,
      session,
      signal,
    });
    judged = { ...learned, ...(await validateRanker(run, job, stage, learned, heldOut)) };
  } finally {
    await split.drop();
  }
  const { served, validation } = judged;

  const { snapshot, counts } = await maker.take(als, await encode(rows));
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

/** Fits with the settings of `like`. It starts cold, as an earlier model has seen the label rows. */
async function fitQuietly({ session }: Run, rows: Interactions, like: AlsModel): Promise<AlsModel> {
  const { trainer } = await loadBlocks(session, rows, like.params);
  try {
    return (await trainer.fit(like.params)).model;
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
