import type { AlsParams } from '@halfstep/als';
import { publish, type Published, type ResultTable, type Source } from '@halfstep/data';
import { InputError } from '@halfstep/errors';
import type { EvaluateOptions, Evaluation } from '@halfstep/evaluation';
import type { Session } from '@halfstep/executor';
import * as pipeline from '@halfstep/pipeline';
import type { Explanation, ListOptions, Recommender, RunRecord, Similarity } from '@halfstep/pipeline';
import type { CandidateSource } from '@halfstep/ranker';
import { displayedEvaluation, displayedRows } from './display/displayed.ts';
import { withSession } from './master.ts';
import { signalOf, warnerOf, type ComputeOptions, type Id, type SourceOptions } from './options.ts';
import { factorRows, groupLists, neighbours, neighboursByItem } from './results.ts';
import type {
  FactorRow,
  ItemRecommendations,
  Neighbour,
  Prediction,
  RecommendedItem,
  UserRecommendations,
} from './results.ts';

export interface RecommendOptions extends ComputeOptions {
  /** Keep what the user had in training, as Spark does. */
  readonly includeSeen?: boolean;
  /** Only these may be returned: ids or labels. Lists are still filled. */
  readonly allow?: Iterable<Id>;
  /** These are never returned. */
  readonly block?: Iterable<Id>;
}

export interface SimilarOptions extends Omit<RecommendOptions, 'includeSeen'>, Similarity {}

/** A fitted model. Where Spark's `ALSModel` has a method, this one has the same name. */
export class ALSModel {
  /** The run that made it: stages, counts, loss. A loaded model has none. */
  readonly summary: RunRecord | undefined;
  readonly #model: Recommender;
  #userFactors: FactorRow[] | undefined;
  #itemFactors: FactorRow[] | undefined;

  private constructor(model: Recommender, summary?: RunRecord) {
    this.#model = model;
    this.summary = summary;
  }

  /** @internal */
  static wrap(model: Recommender, summary?: RunRecord): ALSModel {
    return new ALSModel(model, summary);
  }

  /** @internal */
  static unwrap(model: ALSModel): Recommender {
    return model.#model;
  }

  /** A model that was trained with sources of your own needs the same ones here, if it is to rank. */
  static async load(
    folder: string,
    options: { readonly sources?: readonly CandidateSource[] } = {},
  ): Promise<ALSModel> {
    return new ALSModel(await pipeline.Recommender.load(folder, options.sources));
  }

  /** Reads an `ALSModel` that Spark saved. `recommendForHistory` needs the settings it was trained with. */
  static async importSpark(
    folder: string,
    settings: Partial<Pick<AlsParams, 'implicitPrefs' | 'regParam' | 'alpha' | 'nonnegative'>> = {},
  ): Promise<ALSModel> {
    return new ALSModel(await pipeline.importSparkModel(folder, settings));
  }

  get rank(): number {
    return this.params.rank;
  }

  get params(): Readonly<AlsParams> {
    return { ...this.#model.als.params };
  }

  /** With bias terms, a row has two more values, so that a prediction is still a plain dot product. */
  get userFactors(): readonly FactorRow[] {
    return (this.#userFactors ??= factorRows(this.#model.als.users, this.#model.als.width));
  }

  get itemFactors(): readonly FactorRow[] {
    return (this.#itemFactors ??= factorRows(this.#model.als.items, this.#model.als.width));
  }

  /** NaN for an unknown user or item. */
  predict(user: Id, item: Id): number {
    const { als } = this.#model;
    return als.predictRows(
      Int32Array.of(als.users.ids.find(String(user))),
      Int32Array.of(als.items.ids.find(String(item))),
    )[0];
  }

  /** A prediction for each row of the source, in its order. */
  async transform(
    source: Source,
    options: SourceOptions &
      Omit<ComputeOptions, 'master'> & { readonly coldStartStrategy?: 'nan' | 'drop' } = {},
  ): Promise<Prediction[]> {
    const { rows } = await this.#read(source, options, true);
    const { table } = pipeline.predict(this.#model, rows, options.coldStartStrategy);
    return displayedRows(await pipeline.collectRows<Prediction>(table));
  }

  async evaluate(
    source: Source,
    options: SourceOptions & ComputeOptions & Partial<Omit<EvaluateOptions, 'trainingMean'>> = {},
  ): Promise<Evaluation> {
    const test = await this.#read(source, options, false);
    return displayedEvaluation(
      await compute(options, (session) => pipeline.evaluateModel(this.#model, test, options, session)),
    );
  }

  recommendForAllUsers(numItems: number, options: RecommendOptions = {}): Promise<UserRecommendations[]> {
    return lists(
      numItems,
      options,
      (list) => pipeline.recommendForAllUsers(this.#model, list),
      groupLists<UserRecommendations>,
    );
  }

  recommendForAllItems(numUsers: number, options: RecommendOptions = {}): Promise<ItemRecommendations[]> {
    return lists(
      numUsers,
      options,
      (list) => pipeline.recommendForItems(this.#model, 'all', list),
      groupLists<ItemRecommendations>,
    );
  }

  /** Users are ids or labels. Unknown ones are left out with a warning, unless `coldUsers` says otherwise. */
  recommendForUserSubset(
    users: Iterable<Id>,
    numItems: number,
    options: RecommendOptions & { readonly coldUsers?: 'skip' | 'popular' | 'error' } = {},
  ): Promise<UserRecommendations[]> {
    const { coldUsers = 'skip' } = options;
    const table = (list: ListOptions): ResultTable =>
      pipeline.recommendForUsers(this.#model, textsOf(users), { ...list, coldUsers });
    return lists(numItems, options, table, groupLists<UserRecommendations>);
  }

  /** Items are ids or labels. Unknown ones are left out with a warning. */
  recommendForItemSubset(
    items: Iterable<Id>,
    numUsers: number,
    options: RecommendOptions = {},
  ): Promise<ItemRecommendations[]> {
    const table = (list: ListOptions): ResultTable =>
      pipeline.recommendForItems(this.#model, textsOf(items), { ...list, coldItems: 'skip' });
    return lists(numUsers, options, table, groupLists<ItemRecommendations>);
  }

  /** Items for someone the model never saw, from the items they took, by the training equation. */
  async recommendForHistory(
    history: Iterable<Id | { readonly item: Id; readonly rating?: number }>,
    numItems: number,
    options: RecommendOptions = {},
  ): Promise<RecommendedItem[]> {
    const entries = listOf(history).map((entry) =>
      typeof entry === 'object'
        ? { item: String(entry.item), rating: entry.rating }
        : { item: String(entry) },
    );
    const table = (list: ListOptions): ResultTable =>
      pipeline.recommendForHistory(this.#model, entries, list);
    const [list] = await lists(numItems, options, table, groupLists<UserRecommendations>);
    return displayedRows(list?.recommendations ?? []);
  }

  similarItems(item: Id, count: number, options: SimilarOptions = {}): Promise<Neighbour[]> {
    return this.#similar('items', [String(item)], count, options, neighbours);
  }

  similarUsers(user: Id, count: number, options: SimilarOptions = {}): Promise<Neighbour[]> {
    return this.#similar('users', [String(user)], count, options, neighbours);
  }

  /** Every item's neighbours, by its id. An item with none has no entry. */
  similarForAllItems(count: number, options: SimilarOptions = {}): Promise<Map<string, Neighbour[]>> {
    return this.#similar('items', 'all', count, options, neighboursByItem);
  }

  /** Streams every item's neighbours to files, MySQL tables or Redis, in bounded memory. */
  publishSimilar(
    to: string | readonly string[],
    count: number,
    options: SimilarOptions & { readonly escapeFormulas?: boolean } = {},
  ): Promise<Published[]> {
    return this.#similar('items', 'all', count, options, (table) => publish(table, [to].flat(), options));
  }

  async explain(user: Id, item: Id): Promise<Explanation> {
    return pipeline.explain(this.#model, String(user), String(item));
  }

  /** Streams every user's list to files, MySQL tables or Redis, in bounded memory. */
  publish(
    to: string | readonly string[],
    numItems: number,
    options: RecommendOptions & { readonly escapeFormulas?: boolean } = {},
  ): Promise<Published[]> {
    const write = (table: ResultTable): Promise<Published[]> => publish(table, [to].flat(), options);
    return lists(numItems, options, (list) => pipeline.recommendForAllUsers(this.#model, list), write);
  }

  save(folder: string, options: { readonly overwrite?: boolean } = {}): Promise<void> {
    return this.#model.save(folder, options);
  }

  /** Writes a folder that Spark's `ALSModel.load` reads. Ids must be 32-bit integers. */
  exportSpark(folder: string, options: { readonly overwrite?: boolean } = {}): Promise<void> {
    return pipeline.exportSparkModel(this.#model, folder, options);
  }

  #similar<T>(
    side: 'users' | 'items',
    names: string[] | 'all',
    count: number,
    options: SimilarOptions,
    read: (table: ResultTable) => Promise<T>,
  ): Promise<T> {
    const table = (list: ListOptions): Promise<ResultTable> =>
      pipeline.findSimilar(this.#model, side, names, { ...(options as Similarity), ...list });
    return lists(count, options, table, read);
  }

  async #read(
    source: Source,
    options: SourceOptions & ComputeOptions,
    pairsOnly: boolean,
  ): ReturnType<typeof pipeline.readRowsFor> {
    const reading = pipeline.checkSettings(pipeline.interactionOptionsSchema.strip(), options);
    const read = await pipeline.readRowsFor(
      this.#model,
      { ...reading, source, pairsOnly },
      signalOf(options),
    );
    for (const message of pipeline.loadWarnings(read.report)) warnerOf(options)(message);
    return read;
  }
}

function compute<T>(options: ComputeOptions, work: (session: Session) => Promise<T>): Promise<T> {
  const warn = warnerOf(options);
  return withSession(
    options.master,
    {
      name: 'library',
      signal: signalOf(options),
      onEvent: (event) => event.type === 'waiting' && warn(event.message),
    },
    work,
  );
}

async function lists<T>(
  n: number,
  options: RecommendOptions,
  tableOf: (list: ListOptions) => ResultTable | Promise<ResultTable>,
  read: (table: ResultTable) => Promise<T>,
): Promise<T> {
  const { includeSeen, allow, block } = options;
  const list = {
    n,
    includeSeen,
    allow: allow && textsOf(allow),
    block: block && textsOf(block),
    onWarning: warnerOf(options),
  };
  return compute(options, async (session) => read(await tableOf({ ...list, session })));
}

function textsOf(ids: Iterable<Id>): string[] {
  return listOf(ids).map((id) => {
    if (typeof id !== 'object') return String(id);
    throw new InputError(
      'BAD_ID',
      'An id is text or a number, not a row. Pass the ids alone, as in rows.map((row) => row.user).',
    );
  });
}

/** Text is iterable too, and one id must not be taken for a list of its letters. */
function listOf<T>(values: Iterable<T>): T[] {
  return typeof values === 'object' ? [...values] : [values as T];
}
