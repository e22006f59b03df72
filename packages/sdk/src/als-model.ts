import { alsModelOf, alsSchema, exportSparkModel, importSparkModel, type AlsParams } from '@halfstep/als';
import { checkArgument, checkSettings, mustBe } from '@halfstep/errors';
import type { EvaluateOptions, Evaluation } from '@halfstep/evaluation';
import { displayedEvaluation, displayedRows } from '@halfstep/explore';
import { checkSource } from '@halfstep/features';
import { saveModel, type Model } from '@halfstep/model';
import { Home, interactionOptionsSchema, loadWarnings, openModel, type RunRecord } from '@halfstep/pipeline';
import type { CandidateSource } from '@halfstep/ranker';
import {
  checkPublishable,
  checkSimilarPublishable,
  evaluateModel,
  explain,
  findSimilar,
  metricWarnings,
  overlapWarnings,
  predict,
  readRowsFor,
  recommend,
  recommendForAllUsers,
  recommendForItems,
  scorePairs,
  type Explanation,
  type ListOptions,
  type Similarity,
} from '@halfstep/serving';
import {
  checkSinksSpare,
  collectRows,
  publish,
  type NamedInputs,
  type Published,
  type ResultTable,
  type Side,
  type Source,
} from '@halfstep/tables';
import { historyOf, textOf, textsOf, type HistoryEntry } from './ids.ts';
import { limited } from './limits.ts';
import { compute, lists, type RecommendOptions, type SimilarOptions } from './lists.ts';
import * as checks from './option-checks.ts';
import { checkFolder, checkOptions, rewordOverwrite } from './option-checks.ts';
import {
  signalOf,
  warnerOf,
  type ComputeOptions,
  type Id,
  type LimitOptions,
  type SourceOptions,
} from './options.ts';
import {
  factorRows,
  groupLists,
  neighbours,
  neighboursByItem,
  type FactorRow,
  type ItemRecommendations,
  type Neighbour,
  type Prediction,
  type RecommendedItem,
  type UserRecommendations,
} from './results.ts';

/** A fitted model. Where Spark's `ALSModel` has a method, this one has the same name. */
export class ALSModel {
  /** The run that made it: stages, counts, loss. A loaded model has none. */
  readonly summary: RunRecord | undefined;
  readonly #model: Model;
  /** What it was fitted from, which `publish` must not replace. */
  readonly #inputs: NamedInputs;
  #userFactors: FactorRow[] | undefined;
  #itemFactors: FactorRow[] | undefined;

  private constructor(model: Model, summary?: RunRecord, inputs: NamedInputs = {}) {
    this.#inputs = inputs;
    this.#model = model;
    this.summary = summary;
  }

  /** @internal */
  static wrap(model: Model, summary?: RunRecord, inputs?: NamedInputs): ALSModel {
    return new ALSModel(model, summary, inputs);
  }

  /** @internal */
  static unwrap(model: ALSModel): Model {
    return model.#model;
  }

  /**
   * Takes a folder, or a job's name for its live version under `home`. A model that was trained with sources of your
   * own needs the same ones here, if it is to rank.
   */
  static async load(
    folder: string,
    options: LimitOptions & { readonly sources?: readonly CandidateSource[] } = {},
  ): Promise<ALSModel> {
    checkFolder('load', folder);
    checkOptions('load', options, { ...checks.SOURCES, ...checks.LIMITS });
    const opening = { sources: options.sources, onWarning: warnerOf({}) };
    return new ALSModel(await limited(options, () => openModel(new Home(options.home), folder, opening)));
  }

  /** Reads an `ALSModel` that Spark saved. `recommendForHistory` needs the settings it was trained with. */
  static async importSpark(
    folder: string,
    options: LimitOptions &
      Partial<Pick<AlsParams, 'implicitPrefs' | 'regParam' | 'alpha' | 'nonnegative'>> = {},
  ): Promise<ALSModel> {
    const { implicitPrefs, regParam, alpha, nonnegative } = alsSchema.shape;
    checkFolder('importSpark', folder);
    checkOptions('importSpark', options, { implicitPrefs, regParam, alpha, nonnegative, ...checks.LIMITS });
    const { memory, home, ...settings } = options;
    return new ALSModel(await limited({ memory, home }, () => importSparkModel(folder, settings)));
  }

  get rank(): number {
    return this.params.rank;
  }

  get params(): Readonly<AlsParams> {
    return { ...alsModelOf(this.#model).params };
  }

  /** With bias terms, a row has two more values, so that a prediction is still a plain dot product. */
  get userFactors(): readonly FactorRow[] {
    return (this.#userFactors ??= factorRows(alsModelOf(this.#model), 'users'));
  }

  get itemFactors(): readonly FactorRow[] {
    return (this.#itemFactors ??= factorRows(alsModelOf(this.#model), 'items'));
  }

  /** NaN for an unknown user or item. */
  predict(user: Id, item: Id): number {
    const { users, items } = this.#model;
    return scorePairs(
      this.#model,
      Int32Array.of(users.ids.find(textOf('predict: the user', user))),
      Int32Array.of(items.ids.find(textOf('predict: the item', item))),
    )[0];
  }

  /** A prediction for each row of the source, in its order. */
  async transform(
    source: Source,
    options: SourceOptions &
      Omit<ComputeOptions, 'master'> & { readonly coldStartStrategy?: 'nan' | 'drop' } = {},
  ): Promise<Prediction[]> {
    checkSource('transform', source);
    checkOptions('transform', options, checks.TRANSFORM);
    return limited(options, async () => {
      const { rows } = await this.#read(source, options, true);
      const { table } = predict(this.#model, rows, options.coldStartStrategy);
      return displayedRows(await collectRows<Prediction>(table));
    });
  }

  async evaluate(
    source: Source,
    options: SourceOptions & ComputeOptions & Partial<Omit<EvaluateOptions, 'trainingMean' | 'session'>> = {},
  ): Promise<Evaluation> {
    checkSource('evaluate', source);
    const { metrics } = checkOptions('evaluate', options, checks.EVALUATE);
    return limited(options, async () => {
      const test = await this.#read(source, options, false);
      for (const message of metricWarnings(this.params.implicitPrefs, metrics)) warnerOf(options)(message);
      const evaluation = await compute(options, (session) =>
        evaluateModel(this.#model, test, { ...options, metrics }, session),
      );
      for (const message of overlapWarnings(evaluation)) warnerOf(options)(message);
      return displayedEvaluation(evaluation);
    });
  }

  async recommendForAllUsers(
    numItems: number,
    options: RecommendOptions = {},
  ): Promise<UserRecommendations[]> {
    checkOptions('recommendForAllUsers', options, checks.RECOMMEND);
    return lists(
      numItems,
      options,
      (list) => recommendForAllUsers(this.#model, list),
      groupLists<UserRecommendations>,
    );
  }

  async recommendForAllItems(
    numUsers: number,
    options: RecommendOptions = {},
  ): Promise<ItemRecommendations[]> {
    checkOptions('recommendForAllItems', options, checks.RECOMMEND);
    return lists(
      numUsers,
      options,
      (list) => recommendForItems(this.#model, 'all', list),
      groupLists<ItemRecommendations>,
    );
  }

  /** Users are ids or labels. Unknown ones are left out with a warning, unless `coldUsers` says otherwise. */
  async recommendForUserSubset(
    users: Iterable<Id>,
    numItems: number,
    options: RecommendOptions & { readonly coldUsers?: 'skip' | 'popular' | 'error' } = {},
  ): Promise<UserRecommendations[]> {
    const { coldUsers } = checkOptions('recommendForUserSubset', options, checks.USER_SUBSET);
    const table = (list: ListOptions): ResultTable =>
      recommend(
        this.#model,
        textsOf('users', users).map((user) => ({ user })),
        { ...list, coldUsers },
      );
    return lists(numItems, options, table, groupLists<UserRecommendations>);
  }

  /** Items are ids or labels. Unknown ones are left out with a warning. */
  async recommendForItemSubset(
    items: Iterable<Id>,
    numUsers: number,
    options: RecommendOptions = {},
  ): Promise<ItemRecommendations[]> {
    checkOptions('recommendForItemSubset', options, checks.RECOMMEND);
    const table = (list: ListOptions): ResultTable =>
      recommendForItems(this.#model, textsOf('items', items), { ...list, coldItems: 'skip' });
    return lists(numUsers, options, table, groupLists<ItemRecommendations>);
  }

  /**
   * Items for someone from what they have just done, by the training equation. With `user`, the history adds to
   * that user's stored one. With neither, it is a visitor, who gets the most popular items.
   */
  async recommendForHistory(
    history: Iterable<HistoryEntry>,
    numItems: number,
    options: RecommendOptions & { readonly user?: Id; readonly coldUsers?: 'popular' | 'error' } = {},
  ): Promise<RecommendedItem[]> {
    const { user, coldUsers } = checkOptions('recommendForHistory', options, checks.HISTORY);
    const query = {
      user: user === undefined ? user : textOf('recommendForHistory: user', user),
      events: historyOf(history),
    };
    const table = (list: ListOptions): ResultTable => recommend(this.#model, [query], { ...list, coldUsers });
    const [list] = await lists(numItems, options, table, groupLists<UserRecommendations>);
    return displayedRows(list?.recommendations ?? []);
  }

  async similarItems(item: Id, count: number, options: SimilarOptions = {}): Promise<Neighbour[]> {
    checkOptions('similarItems', options, checks.SIMILAR);
    return this.#similar('items', [textOf('similarItems: the item', item)], count, options, neighbours);
  }

  async similarUsers(user: Id, count: number, options: SimilarOptions = {}): Promise<Neighbour[]> {
    checkOptions('similarUsers', options, checks.SIMILAR);
    return this.#similar('users', [textOf('similarUsers: the user', user)], count, options, neighbours);
  }

  /** Every item's neighbours, by its id. An item with none has no entry. */
  async similarForAllItems(count: number, options: SimilarOptions = {}): Promise<Map<string, Neighbour[]>> {
    checkOptions('similarForAllItems', options, checks.SIMILAR);
    return this.#similar('items', 'all', count, options, neighboursByItem);
  }

  /** Streams every item's neighbours to files, MySQL tables or Redis, in bounded memory. */
  async publishSimilar(
    to: string | readonly string[],
    count: number,
    options: SimilarOptions & { readonly escapeFormulas?: boolean } = {},
  ): Promise<Published[]> {
    checkOptions('publishSimilar', options, { ...checks.SIMILAR, ...checks.PUBLISH });
    const write = await this.#writer(to, options);
    await limited(options, () => checkSimilarPublishable(this.#model, options));
    return this.#similar('items', 'all', count, options, write);
  }

  async explain(user: Id, item: Id, options: LimitOptions = {}): Promise<Explanation> {
    checkOptions('explain', options, checks.LIMITS);
    return limited(options, async () =>
      explain(this.#model, textOf('explain: the user', user), textOf('explain: the item', item)),
    );
  }

  /** Streams every user's list to files, MySQL tables or Redis, in bounded memory. */
  async publish(
    to: string | readonly string[],
    numItems: number,
    options: RecommendOptions & { readonly escapeFormulas?: boolean } = {},
  ): Promise<Published[]> {
    checkOptions('publish', options, { ...checks.RECOMMEND, ...checks.PUBLISH });
    const write = await this.#writer(to, options);
    await limited(options, () => checkPublishable(this.#model));
    return lists(numItems, options, (list) => recommendForAllUsers(this.#model, list), write);
  }

  async save(folder: string, options: LimitOptions & { readonly overwrite?: boolean } = {}): Promise<void> {
    checkFolder('save', folder);
    checkOptions('save', options, checks.SAVE);
    return limited(options, () => saveModel(this.#model, folder, options)).catch(rewordOverwrite);
  }

  /** Writes a folder that Spark's `ALSModel.load` reads. Ids must be 32-bit integers. */
  async exportSpark(
    folder: string,
    options: LimitOptions & { readonly overwrite?: boolean } = {},
  ): Promise<void> {
    checkFolder('exportSpark', folder);
    checkOptions('exportSpark', options, checks.SAVE);
    return limited(options, () => exportSparkModel(this.#model, folder, options)).catch(rewordOverwrite);
  }

  async #writer(
    to: string | readonly string[],
    options: SimilarOptions & { readonly escapeFormulas?: boolean },
  ): Promise<(table: ResultTable) => Promise<Published[]>> {
    const rule = mustBe('a path or URL. It comes before the length', (sink) => typeof sink === 'string');
    for (const sink of [to].flat()) checkArgument('The place to publish to', sink, rule, 'BAD_SETTING');
    await checkSinksSpare([to].flat(), { ...this.#inputs, 'the table of items': options.items });
    const settings = {
      escapeFormulas: options.escapeFormulas,
      signal: signalOf(options),
      onWarning: warnerOf(options),
    };
    return (table) => publish(table, [to].flat(), settings);
  }

  #similar<T>(
    side: Side,
    names: string[] | 'all',
    count: number,
    options: SimilarOptions,
    read: (table: ResultTable) => Promise<T>,
  ): Promise<T> {
    checkSource('items', options.items?.source);
    const table = (list: ListOptions): Promise<ResultTable> =>
      findSimilar(this.#model, side, names, { ...(options as Similarity), ...list });
    return lists(count, options, table, read);
  }

  async #read(
    source: Source,
    options: SourceOptions & ComputeOptions,
    pairsOnly: boolean,
  ): ReturnType<typeof readRowsFor> {
    const reading = checkSettings(interactionOptionsSchema.strip(), options);
    const read = await readRowsFor(this.#model, { ...reading, source, pairsOnly }, signalOf(options));
    for (const message of loadWarnings(read.report)) warnerOf(options)(message);
    return read;
  }
}
