import type { Block, Session } from '@halfstep/executor';
import type { SparseRows } from '@halfstep/kernel';
import type { TopBatch } from '@halfstep/search';
import type { FirstStage, Stranger } from './first-stage.ts';
import type { ComparedLists } from './lists.ts';
import { joinRows } from './rows.ts';
import { unpackRows } from './scene.ts';
import { scoreTerms, type ScoreTerms } from './score-terms.ts';

/** A score is `intercept` plus each feature times its coefficient: the log odds that the user takes the item. */
export interface Weights {
  readonly names: readonly string[];
  readonly denseWidth: number;
  readonly coefficients: readonly number[];
  readonly intercept: number;
}

export interface RankOptions {
  readonly includeSeen?: boolean;
  /** A byte for each item; 0 leaves it out. */
  readonly allowed?: Uint8Array;
  /** Also give each source's own lists, and the candidates. */
  readonly compare?: boolean;
  readonly session?: Session;
}

export interface RankedUsers extends TopBatch {
  /** For each place, which of `names` proposed its item. */
  readonly origins: { readonly names: readonly string[]; readonly places: Uint8Array };
  /** Laid out like `rows`: each source's own proposals, and the ranker's lists. What is served is as it is served. */
  readonly rivals?: Readonly<Record<string, Int32Array>>;
  /** Each source's lists as they would be served alone, with popular items where it runs short. */
  readonly filled?: Readonly<Record<string, Int32Array>>;
  readonly candidates?: SparseRows;
}

/** Candidate sources, and the weights that order what they propose. */
export class TwoStageModel {
  readonly stage: FirstStage;
  readonly weights: Weights;
  /** `ranker`, or the source that did better than it on validation. */
  readonly served: string;

  constructor(stage: FirstStage, weights: Weights, served: string) {
    this.stage = stage;
    this.weights = weights;
    this.served = served;
  }

  async *topItems(
    users: Int32Array | Stranger,
    wanted: number,
    options: RankOptions,
  ): AsyncGenerator<RankedUsers> {
    const { includeSeen = false, compare = false, allowed, session } = options;
    const { served, weights, stage } = this;
    const { eligible } = stage.snapshot.blocks.known;
    const k = Math.min(wanted, eligible.length);
    const sources = served === 'ranker' || compare ? stage.snapshot.plan.sources : [served];
    const shared: Record<string, Block> = {
      weights: {
        coefficients: Float64Array.from(weights.coefficients),
        intercept: Float64Array.of(weights.intercept),
        denseWidth: Int32Array.of(weights.denseWidth),
      },
      ...(allowed && { filter: { allowed: eligible.map((byte, item) => byte && Math.sign(allowed[item])) } }),
    };
    const question = { n: k, includeSeen, served, compare };
    for await (const batch of stage.run({ users, question, sources, shared, session })) {
      const { rows, scores, origins, rivals, proposals } = batch.result as ComparedLists;
      const byName = (names: readonly string[], lists: Int32Array): Record<string, Int32Array> =>
        Object.fromEntries(
          names.map((name, at) => [name, lists.subarray(at * rows.length, (at + 1) * rows.length)]),
        );
      yield {
        ...{
          queries: batch.users,
          k,
          rows,
          scores,
          origins: { names: [...sources, 'popular'], places: origins },
        },
        ...(compare && {
          rivals: {
            ...byName(sources, proposals),
            ranker: rivals.subarray(sources.length * rows.length),
            [served]: rows,
          },
          filled: byName(sources, rivals),
          candidates: unpackRows(batch.result, 'offered'),
        }),
      };
    }
  }

  /** Any item can be explained, candidate or not. */
  async explain(user: number, item: number): Promise<ScoreTerms> {
    const scene = await this.stage.sceneOf(user);
    if (this.served === 'ranker') return scoreTerms(scene, this.weights, item);
    const [score] = scene.searches[scene.plan.sources.indexOf(this.served)].score(joinRows([[item]]));
    return { score, baseline: 0, terms: [{ feature: this.served, value: score, contribution: score }] };
  }
}
