import { InputError } from '@halfstep/errors';
import {
  CountVectorizer,
  Frame,
  Imputer,
  Pipeline,
  RareCategoryBinner,
  StandardScaler,
  VectorAssembler,
  type FrameColumn,
  type PipelineModel,
  type Stage,
  type StageOptions,
} from '@halfstep/features';
import type { SparseRows } from '@halfstep/kernel';
import { TailLogger } from './log-tails.ts';
import type { ProfileTable } from './read-profile.ts';
import { inFirstOrder, numbered } from './row-order.ts';

/** The features that depend on a user or an item alone: a row for each, and then a blank one for a new user. */
export type ProfileBlock = Required<SparseRows> & { readonly dense: Float32Array };

export interface ProfileLayout {
  readonly dense: readonly string[];
  readonly sparse: readonly string[];
  /** The sparse features that are paired with those of the other side. */
  readonly crossed: readonly number[];
}

export interface EncodedProfile {
  readonly block: ProfileBlock;
  readonly layout: ProfileLayout;
}

const DEFAULT_MIN_COUNT = 5;
const MAX_CATEGORIES = 1000;
/** At most this many categories are paired with the other side's: of each column, and in all. */
const [MAX_CROSSED_CATEGORIES, MAX_CROSSED] = [24, 96];
/** Values are clipped at this many standard deviations, as a later cut-off may bring ones far from any learned from. */
const MAX_DISTANCE = 6;

export function emptyProfile(idCount: number): EncodedProfile {
  const [dense, columns] = [new Float32Array(0), new Int32Array(0)];
  return {
    block: { dense, offsets: new Int32Array(idCount + 2), columns, values: dense },
    layout: { dense: [], sparse: [], crossed: [] },
  };
}

interface Columns {
  readonly numbers: readonly string[];
  readonly vectors: readonly string[];
  readonly categories: readonly string[];
  readonly sparse: readonly string[];
}

/** Turns a profile into features. Fitted at the first cut-off, so that a weight means the same at the second. */
export class ProfileEncoder {
  readonly #table: ProfileTable;
  readonly #own: PipelineModel;
  readonly #standard: PipelineModel;
  readonly #columns: Columns;

  private constructor(table: ProfileTable, own: PipelineModel, standard: PipelineModel, columns: Columns) {
    this.#table = table;
    this.#own = own;
    this.#standard = standard;
    this.#columns = columns;
  }

  /** Every column of numbers or vectors that `stages` add becomes a feature. */
  static async fit(
    table: ProfileTable,
    profile: Frame,
    stages: readonly Stage[],
    options: StageOptions,
  ): Promise<ProfileEncoder> {
    const { roles, minCount = {} } = table;
    const given = numbered(profile);
    const own = await new Pipeline(stages).fit(given, options);
    const frame = await runOwn(own, table, given, options);
    const added = (...kinds: FrameColumn['kind'][]): string[] =>
      [...frame.columns]
        .filter(([name, { kind }]) => !given.columns.has(name) && kinds.includes(kind))
        .map(([name]) => name);
    const numbers = [...roles.numeric, ...roles.time, ...added('number', 'boolean')].filter((name) =>
      frame.column(name, 'number', 'boolean').values.some(isUsable),
    );
    const categories = [...roles.boolean, ...roles.categorical, ...roles.list];
    const columns = { numbers, vectors: added('dense'), categories, sparse: added('sparse') };
    const dense = [...numbers, ...columns.vectors];
    const standard: Stage[] = categories.flatMap((inputCol) => [
      new RareCategoryBinner({
        inputCol,
        minCount: Object.hasOwn(minCount, inputCol) ? minCount[inputCol] : DEFAULT_MIN_COUNT,
      }),
      new CountVectorizer({ inputCol, binary: true, vocabSize: MAX_CATEGORIES }),
    ]);
    if (numbers.length > 0)
      standard.push(new Imputer({ inputCols: numbers, strategy: 'median' }), new TailLogger(numbers));
    if (dense.length > 0) {
      standard.push(
        new VectorAssembler({ inputCols: dense, outputCol: '__dense' }),
        new StandardScaler({ inputCol: '__dense', withMean: true }),
      );
    }
    const fitted = await new Pipeline(standard).fit(inputsOf(frame, columns), options);
    return new ProfileEncoder(table, own, fitted, columns);
  }

  async encode(profile: Frame, idCount: number, options: StageOptions): Promise<EncodedProfile> {
    const inputs = inputsOf(await runOwn(this.#own, this.#table, numbered(profile), options), this.#columns);
    const frame = await this.#standard.transform(inputs, options);
    const { side, roles } = this.#table;
    let { block, layout } = emptyProfile(idCount);
    if (frame.columns.has('__dense')) {
      const { values, names = [] } = frame.column('__dense', 'dense');
      const dense = values.map((value) => Math.max(Math.min(value, MAX_DISTANCE), -MAX_DISTANCE));
      block = { ...block, dense };
      const nameOf = (name: string): string => `${side}.${name}${roles.time.includes(name) ? ' age' : ''}`;
      layout = { ...layout, dense: names.map(nameOf) };
    }
    const inputCols = [...this.#columns.categories, ...this.#columns.sparse];
    if (inputCols.length === 0) return { block, layout };

    const [sparse, crossed]: [string[], number[]] = [[], []];
    for (const name of inputCols) {
      const { width, names } = frame.column(name, 'sparse');
      const isFlag = roles.boolean.includes(name);
      const isCrossed = roles.categorical.includes(name) || (isFlag && side === 'users');
      for (let at = 0; at < width; at++) {
        if (isCrossed && at < MAX_CROSSED_CATEGORIES && crossed.length < MAX_CROSSED)
          crossed.push(sparse.length);
        sparse.push(`${side}.${name}${isFlag ? '' : `=${names?.[at] ?? at}`}`);
      }
    }
    const joined = await new VectorAssembler({ inputCols, outputCol: '__sparse' }).transform(frame);
    const { offsets, columns, values } = joined.column('__sparse', 'sparse');
    return { block: { ...block, offsets, columns, values }, layout: { ...layout, sparse, crossed } };
  }
}

async function runOwn(
  stages: PipelineModel,
  { side }: ProfileTable,
  given: Frame,
  options: StageOptions,
): Promise<Frame> {
  const refuse = (problem: string): InputError =>
    new InputError(
      'BAD_STAGE',
      `A stage in stages.${side} ${problem}. Keep each row once, blank ones too, and every column, as SELECT *, … FROM __THIS__ does. To leave ${side} out, use ${side}.where.`,
    );
  return inFirstOrder(await stages.transform(given, options), given.rowCount, refuse);
}

/** SQL gives infinity for a division by zero. */
function isUsable(value: number): boolean {
  return Number.isFinite(Math.fround(value));
}

/** Numbers with gaps for what is unusable, and every kind of category as a list. */
function inputsOf(frame: Frame, { numbers, vectors, categories, sparse }: Columns): Frame {
  const asNumbers = (name: string): FrameColumn => ({
    kind: 'number',
    values: frame.column(name, 'number', 'boolean').values.map((value) => (isUsable(value) ? value : NaN)),
  });
  const asLists = (name: string): FrameColumn => {
    const column = frame.column(name, 'list', 'text', 'boolean');
    if (column.kind === 'list') return column;
    const values =
      column.kind === 'text'
        ? column.values.map((value) => (value ? [value] : null))
        : Array.from(column.values, (value) => (value === 1 ? ['true'] : null));
    return { kind: 'list', values };
  };
  return new Frame([
    ...numbers.map((name) => [name, asNumbers(name)] as const),
    ...categories.map((name) => [name, asLists(name)] as const),
    ...[...vectors, ...sparse].map((name) => [name, frame.column(name)] as const),
  ]);
}
