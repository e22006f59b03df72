import { Labels, type AlsModel } from '@halfstep/als';
import { encodeInteractions, labelsFor, type EncodedInteractions, type Interactions } from '@halfstep/data';
import { formatCount, InputError } from '@halfstep/errors';
import { parseMetric } from '@halfstep/evaluation';
import {
  catalogueIds,
  FirstStage,
  learnWeights,
  SnapshotMaker,
  TwoStageModel,
  type Learned,
  type Roles,
  type Taken,
} from '@halfstep/ranker';
import type { Job } from '../job/job-schema.ts';
import { listSome } from '../serving/lookup.ts';
import { Recommender } from '../serving/recommender.ts';
import { evaluateModel } from '../serving/score-source.ts';
import { loadBlocks } from './fit.ts';
import type { Inputs } from './inputs.ts';
import { setLabelsAside, type LabelSplit } from './label-split.ts';
import { droppedItems, sourcesOf } from './ranker-inputs.ts';
import { inStage, report, warn, type Run } from './run.ts';

export type RankerReport = Learned['summary'] & {
  /** `ranker`, or the source that is served because the ranker did not beat it on validation. */
  readonly served: string;
  readonly sources: readonly string[];
  /** How the training rows were divided between the sources and the ranker's labels. */
  readonly labels: {
    readonly by: LabelSplit['by'];
    readonly sourceRows: number;
    readonly labelRows: number;
    readonly cutoff?: string;
  };
  /** On users whom the ranker was not fitted on, as are the areas under ROC and PR. */
  readonly validation: {
    readonly metric: string;
    readonly users: number;
    /** Of each source alone, and of `ranker`. */
    readonly scores: Readonly<Record<string, number>>;
    readonly candidateRecall: number;
  };
  /** The columns in use, whether declared or found. */
  readonly columns: { readonly users?: Roles; readonly items?: Roles };
  readonly profiles: Taken['counts'];
  /** Items with no training rows that can be recommended from their table. */
  readonly newItems: number;
};

const DEFAULT_METRIC = 'ndcg@30';

/** The job's model: `model` itself, or with a second stage if the job has a ranker. */
export async function rankerStage(
  run: Run,
  job: Job,
  model: Recommender,
  rows: Interactions,
  inputs: Inputs,
): Promise<Recommender> {
  if (!job.ranker) return model;
  const fit = (): ReturnType<typeof fitRanker> => fitRanker(run, job, model.als, rows, inputs);
  const fitted = await inStage(run, 'ranker', fit, ({ ranker }) => ranker.rows);
  const { served, validation, profiles } = fitted.ranker;
  report(run, { ranker: fitted.ranker });
  if (served !== 'ranker') {
    const scores = [served, 'ranker'].map((name) => validation.scores[name].toPrecision(3)).join(' against ');
    warn(
      run,
      `The source ${served} is served alone, as the ranker did not beat it on validation (${validation.metric} ${scores}).`,
    );
  }
  for (const [side, { unlisted }] of Object.entries(profiles)) {
    if (unlisted > 0)
      warn(
        run,
        `The ${side} table lacks ${formatCount(unlisted)} of the ${side} with rows. They are kept, with no profile.`,
      );
  }
  const lacking = job.ranker.curators?.filter((id) => model.users.ids.find(id) < 0) ?? [];
  if (lacking.length > 0)
    warn(run, `ranker.curators names users with no training rows: ${listSome(lacking)}.`);
  return fitted.model;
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
): Promise<{ model: Recommender; ranker: RankerReport }> {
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
  let judged: Pick<Learned, 'weights' | 'summary'> & Pick<RankerReport, 'validation'>;
  try {
    const early = await maker.take(await fitQuietly(run, split.train, als), await encode(split.train));
    checkNotRuledOut(early);
    const stage = new FirstStage(early.snapshot, attachments);
    const heldOut = await encode(split.test);
    const { relevantFrom } = job.evaluate ?? {};
    const learned = await learnWeights(stage, heldOut, {
      teachers: early.teachers,
      relevantFrom,
      session,
      signal,
    });
    judged = { ...learned, validation: await validate(run, job, stage, learned, heldOut) };
  } finally {
    await split.drop();
  }
  const { scores } = judged.validation;
  const best = sources.reduce((leader, name) => (scores[name] > scores[leader] ? name : leader));
  const served = scores.ranker > scores[best] ? 'ranker' : best;

  const { snapshot, counts } = await maker.take(als, await encode(rows));
  const { eligible } = snapshot.blocks.known;
  const takenRows = ids.indicesIn(als.items.ids);
  return {
    model: new Recommender(
      als,
      new TwoStageModel(new FirstStage(snapshot, attachments), judged.weights, served),
    ),
    ranker: {
      ...{ served, sources, validation: judged.validation, ...judged.summary, profiles: counts },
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

/** With the settings of `like`, and from a cold start: an earlier model has seen the labels. */
async function fitQuietly({ session }: Run, rows: Interactions, like: AlsModel): Promise<AlsModel> {
  const { trainer } = await loadBlocks(session, rows, like.params);
  try {
    return (await trainer.fit(like.params)).model;
  } finally {
    await trainer.release();
  }
}

function checkNotRuledOut({ snapshot, teachers }: Taken): void {
  const side = !teachers.includes(1) ? 'users' : !snapshot.blocks.known.eligible.includes(1) && 'items';
  if (side)
    throw new InputError(
      'BAD_SETTING',
      `${side}.where is true of none of the ${side}. Loosen it, and mind that a comparison with NULL is not true.`,
    );
}

async function validate(
  { session }: Run,
  { tune, evaluate }: Job,
  stage: FirstStage,
  { weights, validating }: Learned,
  heldOut: EncodedInteractions,
): Promise<RankerReport['validation']> {
  const metric =
    [tune?.metric ?? [], evaluate?.metrics ?? []].flat().find((name) => {
      const { family, kind } = parseMetric(name);
      return family === 'ranking' && kind !== 'coverage';
    }) ?? DEFAULT_METRIC;
  const { als } = stage.snapshot;
  const [userRows, chosen] = [heldOut.users.indicesIn(als.users.ids), new Set(validating)];
  const { user, item, rating } = heldOut;
  const isKept = (_: number, row: number): boolean => chosen.has(userRows[user[row]]);
  const rows = {
    ...heldOut,
    user: user.filter(isKept),
    item: item.filter(isKept),
    rating: rating.filter(isKept),
  };
  const {
    scoredUsers,
    sources = {},
    candidateRecall = 0,
  } = await evaluateModel(
    new Recommender(als, new TwoStageModel(stage, weights, 'ranker')),
    { rows, hasRating: true },
    { metrics: [metric], relevantFrom: evaluate?.relevantFrom },
    session,
  );
  const scores = Object.fromEntries(Object.entries(sources).map(([name, values]) => [name, values[metric]]));
  return { metric, users: scoredUsers, scores, candidateRecall };
}
