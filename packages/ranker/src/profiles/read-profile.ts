import { formatCount, InputError, quoteValue } from '@halfstep/errors';
import { Frame, readTable, type ColumnKind, type FrameColumn } from '@halfstep/features';
import { chooseIdColumn, findColumn, type LabelOptions } from '@halfstep/interactions';
import { withTable, type Side, type SourceTable, type Workspace } from '@halfstep/tables';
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

/** A table of users or items as it was read, with one row for each id. */
export interface ProfileTable extends Pick<ProfileSettings, 'derive' | 'where' | 'minCount'> {
  readonly side: Side;
  readonly ids: readonly string[];
  readonly frame: Frame;
  /** Columns guessed to be lists, as unsplit text. A user's SQL sees these, whatever the guess. */
  readonly unsplit: Frame;
  readonly roles: Roles;
  readonly warnings: readonly string[];
}

/** `keepAll` keeps the columns that have no role too, for stages of the user's own. */
export function readProfile(
  workspace: Workspace,
  options: LabelOptions & ProfileSettings,
  side: Side,
  keepAll = false,
): Promise<ProfileTable> {
  const { derive, where, minCount } = options;
  const expectedColumns = [options.idCol, options.preferredIdCol].filter((name) => typeof name === 'string');
  return withTable(workspace, options.source, { ...options, expectedColumns }, async (table) => {
    await checkExpressions(workspace, side, options, table.columns);
    const read = async (name: string, kind?: ColumnKind, listSeparator?: string): Promise<FrameColumn> => {
      const columns = table.columns.filter((column) => column.name === name);
      const reading = { kinds: kind && { [name]: kind }, listSeparator, decimal: options.decimal };
      return (await readTable(workspace, { ...table, columns }, reading))[0][1];
    };
    const textOf = async (name: string): Promise<readonly (string | null)[]> =>
      (await read(name, 'text')).values as readonly (string | null)[];

    const idName = chooseIdColumn(table, side, options).name;
    const roles = declaredRoles(table, options, side);
    const guesses = side === 'items' && GUESSED_ROLES.every((role) => options[role] === undefined);
    const [columns, unsplit] = [new Map<string, FrameColumn>(), new Map<string, FrameColumn>()];
    for (const { name, type } of table.columns) {
      let role = ROLES.find((each) => roles[each].includes(name));
      const hasRoom = GUESSED_ROLES.flatMap((each) => roles[each]).length < MAX_GUESSED_COLUMNS;
      if (guesses && !role && name !== idName && hasRoom) {
        role = type === 'VARCHAR[]' ? 'list' : type === 'VARCHAR' ? guessRole(await textOf(name)) : undefined;
        if (role) roles[role].push(name);
        if (role === 'list' && (derive || where)) unsplit.set(name, await read(name));
      }
      const separator = role === 'list' ? separatorOf(await textOf(name)) : undefined;
      if (role || derive || where || keepAll)
        columns.set(name, await read(name, role && KINDS[role], separator));
    }

    const written = await textOf(idName);
    const firstRows = new Map<string, number>();
    written.forEach((id, row) => id?.trim() && !firstRows.has(id) && firstRows.set(id, row));
    const isFirst = (row: number): boolean => firstRows.get(written[row] ?? '') === row;
    const frames = { frame: new Frame(columns).filter(isFirst), unsplit: new Frame(unsplit).filter(isFirst) };
    const skipped = written.length - firstRows.size;
    const warning = `The ranker skips ${formatCount(skipped)} of the rows of ${table.name}, whose id is blank or was on an earlier row.`;
    const warnings = skipped > 0 ? [warning] : [];
    return { side, ids: [...firstRows.keys()], ...frames, roles, derive, where, minCount, warnings };
  });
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
