import { InputError, messageOf } from '@halfstep/errors';
import { Frame, SQLTransformer, type FrameColumn } from '@halfstep/features';
import { IdDictionary, twinOfId } from '@halfstep/interactions';
import { sqlName } from '@halfstep/tables';
import { enclosed } from './check-sql.ts';
import { KINDS, type ProfileTable, type Role } from './read-profile.ts';
import { inFirstOrder, numbered } from './row-order.ts';

export interface Moment {
  readonly ids: IdDictionary;
  /** How many rows each id had by then. */
  readonly counts: ArrayLike<number>;
  /** Milliseconds since 1970; nothing if the interactions have no times. */
  readonly cutoff: number | undefined;
  readonly signal?: AbortSignal;
}

export interface Profile {
  /** A row for each id and a last one, all null, for a new user. Times have become ages in days. */
  readonly frame: Frame;
  /** The table's `facets`, in the same rows. */
  readonly facets: Frame;
  /** A byte for each id: whether the table has it. */
  readonly listed: Uint8Array;
  /** A byte for each id: 0 if it is listed and fails `where`. */
  readonly passes: Uint8Array;
}

const TRIAL_ROWS = 100;
const DAY_MS = 86_400_000;
const SQL_TYPES = {
  number: 'DOUBLE',
  boolean: 'BOOLEAN',
  text: 'VARCHAR',
  list: 'VARCHAR[]',
  time: 'TIMESTAMP',
};

/** For each of `ids`, its row of the table or −1. One more −1 follows, for a new user. */
function tableRows(table: ProfileTable, ids: IdDictionary): Int32Array {
  const rowOfId = new Map(table.ids.map((id, row) => [id, row]));
  const rows = new Int32Array(ids.size + 1).fill(-1);
  for (let index = 0; index < ids.size; index++) {
    const id = ids.id(index);
    rows[index] = rowOfId.get(id) ?? rowOfId.get(twinOfId(id) ?? id) ?? -1;
  }
  return rows;
}

/** The table as it can be known at a cut-off. A time after it is unknown. */
export async function profileAsOf(table: ProfileTable, moment: Moment): Promise<Profile> {
  const rows = tableRows(table, moment.ids);
  const picked = ({ columns }: Frame): Frame =>
    new Frame([...columns].map(([name, column]) => [name, pick(column, rows)]));
  let frame = picked(table.frame);
  const cutoff = moment.cutoff ?? latestIn(frame);
  const listed = Uint8Array.from(rows.subarray(0, -1), (row) => Number(row >= 0));
  const passes = new Uint8Array(listed.length).fill(1);
  if (table.derive || table.where) {
    const numbers = (valueAt: (row: number) => number): Float64Array =>
      Float64Array.from(rows, (_, row) => valueAt(row));
    const known = numbered(new Frame([...frame.columns, ...picked(table.unsplit).columns]))
      .with('__count', { kind: 'number', values: numbers((row) => moment.counts[row] ?? NaN) })
      .with('__cutoff', { kind: 'time', values: numbers(() => cutoff) });
    const derived = await derive(table, known, moment.signal);
    for (const name of Object.keys(table.derive ?? {})) frame = frame.with(name, derived.column(name));
    const { values } = derived.column('__passes', 'boolean');
    listed.forEach((isListed, row) => (passes[row] = Number(!isListed || values[row] === 1)));
  }
  for (const name of table.roles.time) {
    const ages = frame.column(name, 'time').values.map((time) => (cutoff - time) / DAY_MS);
    frame = frame.with(name, { kind: 'number', values: ages.map((age) => (age < 0 ? NaN : age)) });
  }
  return { frame, facets: picked(table.facets), listed, passes };
}

/** A byte for each item: whether it has rows or words to be recommended by, and passes `where`. */
export function eligibleItems(
  counts: ArrayLike<number>,
  profile: Profile | undefined,
  hasContent: boolean,
): Uint8Array {
  return new Uint8Array(counts.length).map((_, item) => {
    const isKnown = counts[item] > 0 || (hasContent && profile?.listed[item] === 1);
    return Number(isKnown && profile?.passes[item] !== 0);
  });
}

/** Runs the table's SQL on a few rows, so that a fault in it shows before any fit. */
export async function trySql(table: ProfileTable, signal?: AbortSignal): Promise<void> {
  if (!table.derive && !table.where) return;
  const ids = IdDictionary.of(table.ids.slice(0, TRIAL_ROWS));
  await profileAsOf(table, { ids, counts: [], cutoff: undefined, signal });
}

async function derive(table: ProfileTable, frame: Frame, signal?: AbortSignal): Promise<Frame> {
  const { side, roles, derive: expressions = {}, where = 'true' } = table;
  const named = Object.entries(expressions).map(([name, sql]) => {
    const role = (Object.keys(roles) as Role[]).find((each) => roles[each].includes(name));
    return `${enclosed(sql)}${role ? `::${SQL_TYPES[KINDS[role]]}` : ''} AS ${sqlName(name)}`;
  });
  const selected = ['__row', ...named, `${enclosed(where)}::BOOLEAN AS __passes`].join(', ');
  const refuse = (problem: string, cause?: unknown): InputError =>
    new InputError('BAD_SQL', `The SQL of ${side}.derive or ${side}.where ${problem}`, { cause });
  const result = await new SQLTransformer({ statement: `SELECT ${selected} FROM __THIS__` })
    .transform(frame, { signal })
    .catch((error: unknown) => {
      signal?.throwIfAborted();
      const [reason] = messageOf((error as Error).cause ?? error).split(/\n+LINE /);
      throw refuse(`failed. ${reason}${remedyFor(reason, side)}`, error);
    });
  return inFirstOrder(result, frame.rowCount, (problem) => refuse(`${problem}. Give one value a row.`));
}

function remedyFor(reason: string, side: string): string {
  // Later lines list the functions that there are, with their types.
  const [problem] = reason.split('\n');
  if (problem.includes('Referenced column'))
    return "\nDouble quotes name a column. Put text in single quotes, as in category = 'camping'.";
  if (problem.includes('VARCHAR[]'))
    return `\nA column in ${side}.list is a list: test it as in list_contains(genres, 'Horror').`;
  return problem.includes('VARCHAR')
    ? '\nA column that is not declared as numeric, boolean, list or time may be text: declare it, or cast it.'
    : '';
}

function pick(column: FrameColumn, rows: Int32Array): FrameColumn {
  switch (column.kind) {
    case 'text':
    case 'list':
      return { ...column, values: Array.from(rows, (row) => column.values[row] ?? null) } as FrameColumn;
    case 'dense': {
      const { width } = column;
      const values = new Float32Array(rows.length * width);
      rows.forEach((row, to) => {
        if (row >= 0) values.set(column.values.subarray(row * width, (row + 1) * width), to * width);
      });
      return { ...column, values };
    }
    case 'sparse':
      return { kind: 'number', values: new Float64Array(rows.length).fill(NaN) };
    default:
      return { ...column, values: Float64Array.from(rows, (row) => column.values[row] ?? NaN) };
  }
}

function latestIn({ columns }: Frame): number {
  let latest = 0;
  for (const column of columns.values()) {
    if (column.kind === 'time') for (const time of column.values) if (time > latest) latest = time;
  }
  return latest;
}
