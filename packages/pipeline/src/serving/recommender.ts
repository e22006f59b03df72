import {
  openModel,
  recommendRows,
  saveModel,
  type AlsModel,
  type ModelSide,
  type TopBatch,
  type TopOptions,
} from '@halfstep/als';
import { InputError, quoteValue } from '@halfstep/errors';
import { Popularity, type Scorer } from '@halfstep/evaluation';
import type { Session } from '@halfstep/executor';
import { annexOf, fromAnnex, type CandidateSource, type TwoStageModel } from '@halfstep/ranker';
import { findRow } from './lookup.ts';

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

  /** With a ranker, a byte for each item: 0 if it is never recommended. */
  get eligible(): Uint8Array | undefined {
    return this.ranker?.stage.snapshot.blocks.known.eligible;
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
      eligible: this.eligible,
      predictRows: (users, items) => this.als.predictRows(users, this.#alsRows(items)),
      topItems: (users, k, { includeSeen }) =>
        this.topItems(users, k, { includeSeen, session, compare: true }),
    };
  }

  /** Refuses an item that the ranker knows from its table and `als` does not know at all. */
  checkHasRows(names: readonly string[]): void {
    const name = names.find(
      (each) => findRow(this.als.items, 'item', each) < 0 && findRow(this.items, 'item', each) >= 0,
    );
    if (name === undefined) return;
    throw new InputError(
      'UNKNOWN_ITEM',
      `The item ${quoteValue(name)} has no training rows, so it has no factors and no co-occurrence. Find items like it with similar --by text.`,
    );
  }

  #alsRows(items: Int32Array): Int32Array {
    if (!this.ranker) return items;
    const rows = this.items.ids.indicesIn(this.als.items.ids);
    return items.map((item) => rows[item] ?? -1);
  }
}
