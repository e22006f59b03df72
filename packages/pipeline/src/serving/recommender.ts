import {
  loadModel,
  recommendRows,
  saveModel,
  type AlsModel,
  type ModelSide,
  type TopBatch,
  type TopOptions,
} from '@halfstep/als';
import { Popularity, type Scorer } from '@halfstep/evaluation';
import type { Session } from '@halfstep/executor';

/** What a job makes and a model folder holds: the thing that ranks items for users. */
export class Recommender {
  readonly als: AlsModel;
  #popularity: Popularity | undefined;

  constructor(als: AlsModel) {
    this.als = als;
  }

  static async load(folder: string): Promise<Recommender> {
    return new Recommender(await loadModel(folder));
  }

  save(folder: string, options?: { overwrite?: boolean; signal?: AbortSignal }): Promise<void> {
    return saveModel(this.als, folder, options);
  }

  get users(): ModelSide {
    return this.als.users;
  }

  get items(): ModelSide {
    return this.als.items;
  }

  get popularity(): Popularity {
    this.#popularity ??= new Popularity(this.scorer());
    return this.#popularity;
  }

  topItems(users: Int32Array, k: number, options: TopOptions): AsyncIterable<TopBatch> {
    return recommendRows(this.als, 'users', users, k, options);
  }

  scorer(session?: Session): Scorer {
    return {
      users: this.users.ids,
      items: this.items.ids,
      seen: this.als.history,
      predictRows: (users, items) => this.als.predictRows(users, items),
      topItems: (users, k, { includeSeen }) => this.topItems(users, k, { includeSeen, session }),
    };
  }
}
