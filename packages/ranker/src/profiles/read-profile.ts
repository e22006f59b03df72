import { formatCount, InputError, quoteValue } from '@halfstep/errors';
import { booleanSql, Frame, readTable, type ColumnKind, type FrameColumn } from '@halfstep/features';
import { chooseIdColumn, findColumn, type LabelOptions } from '@halfstep/interactions';
import { memoryBudget } from '@halfstep/resources';
import { sqlName, withTable, type Side, type SourceTable, type Workspace } from '@halfstep/tables';
import type { ProfileSettings } from '../settings.ts';
import { checkExpressions } from './check-sql.ts';
import { guessRole, separatorOf } from './guess-role.ts';

export const KINDS = {
  numeric: 'number',
  boolean: 'boolean',
  categorical: 'text',
  list: 'list',
  text: 'text',
  time: 'time',
} as const satisfies Record<string, ColumnKind>;

export type Role = keyof typeof KINDS;
export type Roles = Readonly<Record<Role, readonly string[]>>;

const ROLES = Object.keys(KINDS) as Role[];
const GUESSED_ROLES = ['text', 'categorical', 'list'] as const;
/** A table with more columns than this seldom means them all as features. */
const MAX_GUESSED_COLUMNS = 20;
/** Each column takes a few queries, and each query of a file parses all its columns, so a wider one is copied first. */
const MAX_SCANNED_COLUMNS = 20;
const [ROW_BYTES, CELL_BYTES, TEXT_COPIES] = [250, 50, 4];

/** A table of users or items as it was read, with one row for each id. */
export interface ProfileTable extends Pick<ProfileSettings, 'derive' | 'where' | 'minCount'> {
  readonly side: Side;
  readonly ids: readonly string[];
  readonly frame: Frame;
  /** Columns guessed to be lists, as unsplit text. A user's SQL sees these, whatever the guess. */
  readonly unsplit: Frame;
  /** Columns of items that have no role, and that lists can be narrowed by: flags, and those that were asked for. */
  readonly facets: Frame;
  readonly roles: Roles;
  readonly warnings: readonly string[];
}

export interface ProfileReading {
  /** Keeps the columns that have no role too, for stages of the user's own. */
  readonly keepAll?: boolean;
  /** Columns to keep as `facets`, if the table has them and they have no role. */
  readonly facets?: readonly string[];
  /** The roles that an earlier reading found, which then stand in place of guesses. */
  readonly found?: Roles;
  /** Refuses a table that would not fit in memory, with this as the other remedy. */
  readonly unlessTooLarge?: string;
}

export function readProfile(
  workspace: Workspace,
  options: LabelOptions & ProfileSettings,
  side: Side,
  { keepAll = false, facets: wanted = [], found, unlessTooLarge }: ProfileReading = {},
): Promise<ProfileTable> {
  const { derive, where, minCount } = options;
  const expectedColumns = [options.idCol, options.preferredIdCol].filter((name) => typeof name === 'string');
  return withTable(workspace, options.source, { ...options, expectedColumns }, async (source) => {
    await checkExpressions(workspace, side, options, source.columns);
    const isWide = source.columns.length > MAX_SCANNED_COLUMNS;
    const bytes = unlessTooLarge || isWide ? await bytesWhenRead(workspace, source) : 0;
    if (unlessTooLarge) memoryBudget.require(bytes, `Keeping the columns of ${source.name}`, unlessTooLarge);
    const table = isWide ? await copyOf(workspace, source, bytes / TEXT_COPIES) : source;
    // A column is read as text to guess its role, and most often that is the form in which it is then wanted.
    let latest: { readonly key: string; readonly column: FrameColumn } | undefined;
    const read = async (name: string, kind?: ColumnKind, listSeparator?: string): Promise<FrameColumn> => {
      const columns = table.columns.filter((column) => column.name === name);
      const reading = { kinds: kind && { [name]: kind }, listSeparator, decimal: options.decimal };
      const key = JSON.stringify([name, kind, listSeparator]);
      if (latest?.key !== key)
        latest = { key, column: (await readTable(workspace, { ...table, columns }, reading))[0][1] };
      return latest.column;
    };
    const textOf = async (name: string): Promise<readonly (string | null)[]> =>
      (await read(name, 'text')).values as readonly (string | null)[];

    const idName = chooseIdColumn(table, side, options).name;
    const roles = declaredRoles(table, options, side);
    const guesses = side === 'items' && GUESSED_ROLES.every((role) => options[role] === undefined);
    const [columns, unsplit, facets] = [0, 1, 2].map(() => new Map<string, FrameColumn>());
    for (const name of Object.values(found ?? {}).flat())
      if (!Object.hasOwn(derive ?? {}, name)) findColumn(table, name, `a column that the ${side} had`);
    for (const { name, type } of table.columns) {
      let role = ROLES.find((each) => roles[each].includes(name));
      const hasRoom = GUESSED_ROLES.flatMap((each) => roles[each]).length < MAX_GUESSED_COLUMNS;
      if (guesses && !role && name !== idName && hasRoom) {
        if (found) role = GUESSED_ROLES.find((each) => found[each].includes(name));
        else if (type === 'VARCHAR[]') role = 'list';
        else if (type === 'VARCHAR') role = guessRole(await textOf(name));
        if (role) roles[role].push(name);
        if (role === 'list' && (derive || where)) unsplit.set(name, await read(name));
      }
      const separator = role === 'list' ? separatorOf(await textOf(name)) : undefined;
      if (role || derive || where || keepAll)
        columns.set(name, await read(name, role && KINDS[role], separator));
      if (side !== 'items' || role) continue;
      if (name !== idName && (await holdsFlags(workspace, table, name)))
        facets.set(name, await read(name, 'boolean'));
      else if (wanted.some((each) => each.toLowerCase() === name.toLowerCase()))
        facets.set(name, await read(name, 'text'));
    }

    const written = await textOf(idName);
    if (isWide) await workspace.run(`DROP TABLE ${table.relation}`);
    const firstRows = new Map<string, number>();
    written.forEach((id, row) => id?.trim() && !firstRows.has(id) && firstRows.set(id, row));
    const isFirst = (row: number): boolean => firstRows.get(written[row] ?? '') === row;
    const firsts = (all: typeof columns): Frame => new Frame(all).filter(isFirst);
    const frames = { frame: firsts(columns), unsplit: firsts(unsplit), facets: firsts(facets) };
    const skipped = written.length - firstRows.size;
    const warning = `Skipped ${formatCount(skipped)} of the rows of ${table.name}, whose id is blank or was on an earlier row.`;
    const warnings = skipped > 0 ? [warning] : [];
    return { side, ids: [...firstRows.keys()], ...frames, roles, derive, where, minCount, warnings };
  });
}

async function copyOf(workspace: Workspace, table: SourceTable, bytes: number): Promise<SourceTable> {
  const relation = await workspace.placeTable('profile', bytes, `Loading ${table.name}`);
  await workspace.run(`CREATE TABLE ${relation} AS FROM ${table.relation}`);
  return { ...table, relation };
}

/** As strings, and as the terms and ids that are made of them. */
async function bytesWhenRead(workspace: Workspace, { relation, columns }: SourceTable): Promise<number> {
  const cells = columns.map(
    ({ name }) => `coalesce(${CELL_BYTES} + ${TEXT_COPIES} * strlen(${sqlName(name)}::VARCHAR), 0)`,
  );
  const sql = `SELECT coalesce(sum(${ROW_BYTES} + ${cells.join(' + ')}), 0)::DOUBLE AS bytes FROM ${relation}`;
  return (await workspace.rows<{ bytes: number }>(sql))[0].bytes;
}

async function holdsFlags(workspace: Workspace, { relation }: SourceTable, name: string): Promise<boolean> {
  const text = `trim(${sqlName(name)}::VARCHAR)`;
  const isOther = `${text} <> '' AND ${booleanSql(text)} IS NULL`;
  return (await workspace.rows(`SELECT 1 FROM ${relation} WHERE ${isOther} LIMIT 1`)).length === 0;
}

/** The columns that the job gives each role, spelt as the table spells them. */
function declaredRoles(table: SourceTable, settings: ProfileSettings, side: Side): Record<Role, string[]> {
  const roleOf = new Map<string, Role>();
  const resolve = (name: string, key: string): string =>
    Object.hasOwn(settings.derive ?? {}, name) ? name : findColumn(table, name, `${side}.${key}`).name;
  for (const role of ROLES) {
    for (const name of (settings[role] ?? []).map((each) => resolve(each, role))) {
      const earlier = roleOf.get(name) ?? role;
      roleOf.set(name, role);
      if (earlier === role) continue;
      throw new InputError(
        'BAD_SETTING',
        `The column ${quoteValue(name)} is in both ${side}.${earlier} and ${side}.${role}. Keep one, and copy it under ${side}.derive for the other.`,
      );
    }
  }
  const stray = Object.keys(settings.minCount ?? {}).find(
    (name) => roleOf.get(name) !== 'categorical' && roleOf.get(name) !== 'list',
  );
  if (stray !== undefined) {
    throw new InputError(
      'BAD_SETTING',
      `${side}.minCount names ${quoteValue(stray)}, which is in neither ${side}.categorical nor ${side}.list. Add it to one, or remove it.`,
    );
  }
  const namesOf = (role: Role): string[] => [...roleOf.keys()].filter((name) => roleOf.get(name) === role);
  return Object.fromEntries(ROLES.map((role) => [role, namesOf(role)])) as Record<Role, string[]>;
}
