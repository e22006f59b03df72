import type { Block, Session } from '@halfstep/executor';
import { marginsOf } from '@halfstep/features';
import type { SparseRows } from '@halfstep/kernel';
import type { TopBatch } from '@halfstep/search';
import type { FirstStage, Stranger } from './first-stage.ts';
import type { ComparedLists } from './lists.ts';
import { assemble } from './pairs/assemble.ts';
import { gatherPool } from './pairs/pool.ts';
import { joinRows } from './rows.ts';
import { unpackRows } from './scene.ts';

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
  /** Laid out like `rows`: the lists of each source alone, and of the ranker. */
  readonly rivals?: Readonly<Record<string, Int32Array>>;
  readonly candidates?: SparseRows;
}

export interface ScoreTerm {
  readonly feature: string;
  readonly value: number;
  readonly contribution: number;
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
      const { rows, scores, origins, rivals } = batch.result as ComparedLists;
      const listsOf = (name: string, at: number): [string, Int32Array] => [
        name,
        rivals.subarray(at * rows.length, (at + 1) * rows.length),
      ];
      yield {
        ...{
          queries: batch.users,
          k,
          rows,
          scores,
          origins: { names: [...sources, 'popular'], places: origins },
        },
        ...(compare && {
          rivals: Object.fromEntries([...sources, 'ranker'].map(listsOf)),
          candidates: unpackRows(batch.result, 'offered'),
        }),
      };
    }
  }

  /** Any item can be explained, candidate or not. The terms and the intercept add up to the score. */
  async explain(
    user: number,
    item: number,
  ): Promise<{ score: number; intercept: number; terms: ScoreTerm[] }> {
    const scene = await this.stage.sceneOf(user);
    const asked = joinRows([[item]]);
    if (this.served !== 'ranker') {
      const [score] = scene.searches[scene.plan.sources.indexOf(this.served)].score(asked);
      return { score, intercept: 0, terms: [{ feature: this.served, value: score, contribution: score }] };
    }
    const { names, denseWidth, coefficients, intercept } = this.weights;
    const pool = gatherPool(scene.eligible.length, scene.candidates, scene.candidates, asked);
    const row = assemble(scene, pool, joinRows([[pool.columns.indexOf(item)]]));
    const termOf = (feature: number, value: number): ScoreTerm => ({
      feature: names[feature],
      value,
      contribution: value * coefficients[feature],
    });
    const terms = [
      ...Array.from(row.dense, (value, feature) => termOf(feature, value)),
      ...Array.from(row.values, (value, entry) => termOf(denseWidth + row.columns[entry], value)),
    ].filter(({ contribution }) => contribution !== 0);
    const [score] = marginsOf({ coefficients: Float64Array.from(coefficients), intercept }, row, denseWidth);
    return { score: Math.fround(score), intercept, terms };
  }
}
