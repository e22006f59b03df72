import {
  openModel,
  recommendRows,
  saveModel,
  type AlsModel,
  type ModelSide,
  type TopBatch,
  type TopOptions,
} from '@halfstep/als';
import { Popularity, type Scorer } from '@halfstep/evaluation';
import type { Session } from '@halfstep/executor';
import { annexOf, fromAnnex, type CandidateSource, type TwoStageModel } from '@halfstep/ranker';

/** What a job makes and a model folder holds: the thing that ranks items for users. */
export class Recommender {
  readonly als: AlsModel;
  /** The second stage, if there is one. It ranks; `als` still predicts ratings and finds what is similar. */
  readonly ranker: TwoStageModel | undefined;
  #popularity: Popularity | undefined;

  constructor(als: AlsModel, ranker?: TwoStageModel) {
    this.als = als;
    this.ranker = ranker;
  }

  static async load(folder: string, sources?: readonly CandidateSource[]): Promise<Recommender> {
    const { model, annex } = await openModel(folder);
    return new Recommender(model, annex && (await fromAnnex(model, annex, { sources })));
  }

  save(folder: string, options?: { overwrite?: boolean; signal?: AbortSignal }): Promise<void> {
    return saveModel(this.als, folder, options, this.ranker && annexOf(this.ranker));
  }

  get users(): ModelSide {
    return this.als.users;
  }

  /** With a ranker, these include items that `als` never saw, so the rows differ from its own. */
  get items(): ModelSide {
    return this.ranker?.stage.items ?? this.als.items;
  }

  get popularity(): Popularity {
    this.#popularity ??= new Popularity(this.scorer());
    return this.#popularity;
  }

  topItems(
    users: Int32Array,
    k: number,
    options: TopOptions & { compare?: boolean },
  ): AsyncIterable<TopBatch> {
    return this.ranker?.topItems(users, k, options) ?? recommendRows(this.als, 'users', users, k, options);
  }

  scorer(session?: Session): Scorer {
    return {
      users: this.users.ids,
      items: this.items.ids,
      seen: this.ranker?.stage.history ?? this.als.history,
      predictRows: (users, items) => this.als.predictRows(users, this.#alsRows(items)),
      topItems: (users, k, { includeSeen }) =>
        this.topItems(users, k, { includeSeen, session, compare: true }),
    };
  }

  #alsRows(items: Int32Array): Int32Array {
    if (!this.ranker) return items;
    const rows = this.items.ids.indicesIn(this.als.items.ids);
    return items.map((item) => rows[item] ?? -1);
  }
}
