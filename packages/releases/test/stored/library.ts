// The built library, typed here because an ordinary build writes no declarations.

export interface Recommended {
  readonly item: string;
  readonly rating: number;
}

export interface UserList {
  readonly user: string;
  readonly recommendations: readonly Recommended[];
}

export interface Explanation {
  readonly contributions: readonly { kind: string; item: string | null; label: string | null }[];
}

export interface Model {
  readonly params: object;
  readonly userFactors: readonly { id: string }[];
  readonly itemFactors: readonly { id: string }[];
  predict(user: string, item: string): number;
  transform(rows: object[]): Promise<unknown>;
  recommendForAllUsers(count: number, options: object): Promise<UserList[]>;
  recommendForUserSubset(users: string[], count: number, options: object): Promise<UserList[]>;
  recommendForItemSubset(items: string[], count: number, options: object): Promise<unknown>;
  recommendForHistory(
    history: readonly (string | Recommended)[],
    count: number,
    options: object,
  ): Promise<unknown>;
  similarItems(item: string, count: number, options: object): Promise<unknown>;
  similarUsers(user: string, count: number, options: object): Promise<unknown>;
  explain(user: string, item: string): Promise<Explanation>;
  save(folder: string): Promise<void>;
}

export interface Tuning {
  readonly resumedTrials: number;
  readonly trials: readonly { number: number; params: object; score: number }[];
}

export interface RunRecord {
  readonly id: string;
  readonly resumedFrom?: number;
  readonly warmStart?: string;
  readonly gates?: readonly { gate: string; passed: boolean; skipped?: boolean }[];
  readonly iterations: readonly { loss: number }[];
  readonly tuning?: Tuning;
}

export interface JobEvent {
  readonly type: string;
  readonly tuning?: Tuning;
}

export interface Frame {
  toRows(): object[];
}

export interface Stage {
  transform(frame: Frame): Promise<Frame>;
  save(path: string): Promise<void>;
}

export interface FittedPipeline extends Stage {
  stage(kind: unknown): {
    weights(): { feature: string; coefficient: number }[];
    findSynonyms(word: string, count: number): unknown;
  };
}

type BuiltInStage =
  | 'CountVectorizer'
  | 'HashingTF'
  | 'Imputer'
  | 'IndexToString'
  | 'LogisticRegression'
  | 'LogisticRegressionModel'
  | 'OneHotEncoder'
  | 'RareCategoryBinner'
  | 'RegexTokenizer'
  | 'SQLTransformer'
  | 'StandardScaler'
  | 'StopWordsRemover'
  | 'StringIndexer'
  | 'VectorAssembler'
  | 'Word2Vec'
  | 'Word2VecModel';

interface Library extends Record<BuiltInStage, new (params: object) => object> {
  ALSModel: { load(folder: string): Promise<Model> };
  Frame: { fromRows(rows: object[]): Frame };
  Pipeline: new (stages: object[]) => { fit(frame: Frame): Promise<FittedPipeline> };
  Transformer: new (state: object) => { readonly state: object; save(path: string): Promise<void> };
  loadStage<Loaded>(path: string): Promise<Loaded>;
  registerStage(kind: string, stageClass: unknown): void;
  sql(query: string, options: object): Promise<object[]>;
  submit(job: string, options: object): Promise<{ model: Model; record: RunRecord }>;
}

export const halfstep = (await import(new URL('../../../../dist/index.js', import.meta.url).href)) as Library;

/** One thread is the quickest for data this small. Warnings are not answers, as their wording may change. */
export const HERE = { master: 'local[1]', onWarning: (): void => undefined };
