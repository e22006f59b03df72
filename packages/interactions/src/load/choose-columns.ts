import { closestName, InputError, quoteValue } from '@halfstep/errors';
import {
  listColumns,
  plainName,
  USUAL_NAMES,
  type NameRanks,
  type Role,
  type SourceColumn,
  type SourceTable,
} from '@halfstep/tables';
import { looksLikeNumbers, looksLikeTimes, type Sample } from './sample.ts';

/** Each is a name in any letter case, or a position from 1. */
export interface ColumnOptions {
  readonly userCol?: string | number;
  readonly itemCol?: string | number;
  /** `''` for no ratings: every row then counts as 1. */
  readonly ratingCol?: string | number;
  /** `''` for no times. */
  readonly timeCol?: string | number;
  readonly eventCol?: string | number;
  /** It may be another role's column too, as a time is where each order has its own. */
  readonly basketCol?: string | number;
  /** Columns of the same table that hold names, such as a login beside a user's id. */
  readonly userLabelCol?: string | number;
  readonly itemLabelCol?: string | number;
  /** Reads only the user and the item. Blank ids are kept as `''`, since `predict` must answer every row. */
  readonly pairsOnly?: boolean;
  /** Names to use where the source has them and no option says otherwise, such as those a model was trained on. */
  readonly preferredColumns?: Readonly<Partial<Record<`${Role | 'event'}Col`, string>>>;
}

export interface ChosenColumn extends SourceColumn {
  readonly chosenBy: 'option' | 'name' | 'position';
}

export interface ChosenColumns {
  readonly user: ChosenColumn;
  readonly item: ChosenColumn;
  readonly rating?: ChosenColumn;
  readonly time?: ChosenColumn;
  readonly event?: ChosenColumn;
  readonly basket?: ChosenColumn;
  readonly userLabel?: ChosenColumn;
  readonly itemLabel?: ChosenColumn;
}

/** The column that `wanted` names or numbers. `option` is the setting it came from, for the message. */
export function findColumn(table: SourceTable, wanted: string | number, option: string): SourceColumn {
  const { columns } = table;
  const text = String(wanted).trim();
  const alike = columns.filter(({ name }) => plainName(name) === plainName(text));
  const column =
    columns.find(({ name }) => typeof wanted === 'string' && name.toLowerCase() === text.toLowerCase()) ??
    (/^-?\d+$/.test(text) ? columns[Number(text) - 1] : alike.length === 1 ? alike[0] : undefined);
  if (column) return column;
  const names = columns.map(({ name }) => name);
  const near = /^-?\d+$/.test(text) ? undefined : closestName(text, names);
  const remedy =
    table.detected.header === false
      ? `No header was found, so give a position from 1 to ${names.length}, or set --header.`
      : `The columns are ${listColumns(names)}.${near ? ` Did you mean ${quoteValue(near)}?` : ''}`;
  throw new InputError(
    'UNKNOWN_COLUMN',
    `There is no column ${quoteValue(wanted)} (${option}) in ${table.name}. ${remedy}`,
  );
}

/** Options decide first, then preferred names, then usual names, or positions where there is no header. */
export function chooseColumns(
  table: SourceTable,
  sample: Sample,
  options: ColumnOptions,
): { chosen: ChosenColumns; warnings: string[] } {
  const chosen: Partial<Record<keyof ChosenColumns, ChosenColumn>> = {};
  const warnings: string[] = [];
  const roles = options.pairsOnly
    ? (['user', 'item'] as const)
    : (['user', 'item', 'rating', 'time', 'event'] as const);
  const roleOf = (column: SourceColumn): string | undefined =>
    roles.find((role) => chosen[role]?.name === column.name);
  const free = (): SourceColumn[] => table.columns.filter((column) => !roleOf(column));

  for (const role of roles) {
    const wanted = options[`${role}Col`];
    if (wanted === undefined || (wanted === '' && role !== 'user' && role !== 'item')) continue;
    const column = findColumn(table, wanted, `--${role}-col`);
    if (roleOf(column)) {
      throw new InputError(
        'COLUMN_USED_TWICE',
        `--${roleOf(column)}-col and --${role}-col both name ${quoteValue(column.name)}. Give each a column of its own.`,
      );
    }
    chosen[role] = { ...column, chosenBy: 'option' };
  }

  for (const role of roles) {
    if (table.detected.header === false || options[`${role}Col`] !== undefined) continue;
    const column = columnNamed(free(), options.preferredColumns?.[`${role}Col`]);
    if (column) chosen[role] = { ...column, chosenBy: 'name' };
  }

  for (const role of roles) {
    if (role === 'event' || chosen[role] || options[`${role}Col`] !== undefined) continue;
    const byPosition = table.detected.header === false;
    const found = byPosition
      ? atUsualPosition(role, table, free(), sample)
      : withUsualName(USUAL_NAMES[role], free());
    if (found.length === 1) chosen[role] = { ...found[0], chosenBy: byPosition ? 'position' : 'name' };
    if (found.length <= 1) continue;
    const doubt = `Each of ${listColumns(found.map(({ name }) => name))} could be the ${role} column of ${table.name}. Choose one with --${role}-col.`;
    if (role !== 'time') throw new InputError('AMBIGUOUS_COLUMNS', doubt);
    warnings.push(`No times were read. ${doubt}`);
  }

  const { user, item } = chosen;
  if (!user || !item)
    throw missingIds(
      table,
      sample,
      (['user', 'item'] as const).filter((role) => !chosen[role]),
    );
  if (!options.pairsOnly && options.basketCol !== undefined)
    chosen.basket = { ...findColumn(table, options.basketCol, '--basket-col'), chosenBy: 'option' };
  if (!options.pairsOnly && !chosen.rating && options.ratingCol === undefined) {
    const unused = free().filter(({ name }) => name !== chosen.basket?.name);
    warnings.push(...unusedNumbersWarning(table, unused, sample));
  }
  for (const role of ['user', 'item'] as const) {
    const wanted = options[`${role}LabelCol`];
    if (wanted === undefined) continue;
    chosen[`${role}Label`] = { ...findColumn(table, wanted, `--${role}-label-col`), chosenBy: 'option' };
  }
  return { chosen: { ...chosen, user, item }, warnings };
}

export function columnNamed(columns: readonly SourceColumn[], wanted?: string): SourceColumn | undefined {
  return columns.find(({ name }) => name.toLowerCase() === wanted?.toLowerCase());
}

/** Gives the columns that match the most preferred group of names which any column matches. */
export function withUsualName(ranks: NameRanks, free: readonly SourceColumn[]): SourceColumn[] {
  // A repeated name has had `_2` added, and must tie with the original.
  const isIn = (rank: readonly string[], { name }: SourceColumn): boolean =>
    rank.includes(plainName(name.replace(/_2$/, '')));
  return (
    ranks.map((rank) => free.filter((column) => isIn(rank, column))).find((found) => found.length > 0) ?? []
  );
}

/** Without a header, columns 1 and 2 are user and item. The values of 3 and 4 tell rating from time. */
function atUsualPosition(
  role: Role,
  table: SourceTable,
  free: SourceColumn[],
  sample: Sample,
): SourceColumn[] {
  const isId = role === 'user' || role === 'item';
  const usual = table.columns.slice(...(isId ? [0, 2] : [2, 4])).filter((column) => free.includes(column));
  if (isId) return usual.slice(0, 1);
  const fits = (values: string[]): boolean =>
    role === 'time' ? looksLikeTimes(values) : looksLikeNumbers(values) && !looksLikeTimes(values);
  return usual.filter(({ name }) => fits(sample(name))).slice(0, 1);
}

function missingIds(table: SourceTable, sample: Sample, roles: Role[]): InputError {
  const names = table.columns.map(({ name }) => name);
  if (names.length === 1 && table.detected.format === 'csv') {
    const first = table.detected.header ? names[0] : sample(names[0])[0];
    return new InputError(
      'MISSING_COLUMN',
      `${table.name} has one column (${quoteValue(first)}), and a user and an item are needed. If it has more, name what separates them with --delimiter.`,
    );
  }
  return new InputError(
    'MISSING_COLUMN',
    `Cannot tell which column of ${table.name} holds the ${roles.join(' and which the ')}. The columns are ${listColumns(names)}. ` +
      `Choose with ${roles.map((role) => `--${role}-col`).join(' and ')}${table.detected.header ? ', or set --no-header if that line is a row' : ''}.`,
  );
}

/** Such as `id`, `owner_id` or `orderId`: numbers that nobody would take for ratings. */
const ID_NAME = /(^|[_ -])(id|ID|Id)$|[a-z](Id|ID)$/;

function unusedNumbersWarning(table: SourceTable, free: SourceColumn[], sample: Sample): string[] {
  const names = free
    .map(({ name }) => name)
    .filter((name) => !ID_NAME.test(name) && looksLikeNumbers(sample(name)) && !looksLikeTimes(sample(name)));
  if (names.length === 0) return [];
  const [subject, choice] =
    names.length === 1 ? ['holds numbers but was', quoteValue(names[0])] : ['hold numbers but were', 'NAME'];
  return [
    `${listColumns(names)} in ${table.name} ${subject} not used, so every row counts as 1. ` +
      `For ratings, set --rating-col ${choice}; to confirm that there are none, set --rating-col "".`,
  ];
}
