import { InputError, closestName, quoteValue } from '@halfstep/errors';
import type { MysqlColumn } from './columns.ts';
import { optionsError, type OptionValues } from './options.ts';
import type { MysqlSession } from './session.ts';

const MAX_PARTS = 10_000;
const DAY_MICROSECONDS = 86_400_000_000n;
const TIME = /^(\d{4})-(\d\d?)-(\d\d?)(?:[ T](\d\d):(\d\d)(?::(\d\d)(?:\.(\d{1,9}))?)?Z?)?$/;

/** Maps a partition column's values to integers, so that ranges can be computed, and back to SQL literals. */
interface Scale {
  readonly example: string;
  read(text: string): bigint | undefined;
  literal(value: bigint): string;
}

const NUMBERS: Scale = {
  example: '1000',
  read(text) {
    if (/^-?\d+$/.test(text)) return BigInt(text);
    return text.trim() && Number.isFinite(Number(text)) ? BigInt(Math.trunc(Number(text))) : undefined;
  },
  literal: String,
};

function times(unit: bigint): Scale {
  return {
    example: '2024-01-31 12:00:00',
    read(text) {
      const parts = TIME.exec(text);
      if (!parts) return undefined;
      const [year, month, day, hour, minute, second] = parts.slice(1, 7).map((part) => Number(part ?? 0));
      const microseconds = BigInt((parts[7] ?? '').padEnd(6, '0').slice(0, 6));
      return (BigInt(Date.UTC(year, month - 1, day, hour, minute, second)) * 1000n + microseconds) / unit;
    },
    literal(value) {
      const fraction = (((value * unit) % 1_000_000n) + 1_000_000n) % 1_000_000n;
      const seconds = new Date(Number((value * unit - fraction) / 1000n)).toISOString().slice(0, 19);
      return `'${seconds.replace('T', ' ')}.${String(fraction).padStart(6, '0')}'`;
    },
  };
}

/** Places partition boundaries as Spark does: equal strides, shifted up by half of the remainder. */
export function cutsBetween(lower: bigint, upper: bigint, wanted: number): bigint[] {
  const span = upper - lower;
  const count = span < wanted ? span : BigInt(wanted);
  if (count <= 1n) return [];
  const first = lower + ((span % count) + 1n) / 2n;
  return Array.from({ length: Number(count) - 1 }, (_, index) => first + BigInt(index + 1) * (span / count));
}

/** Finds a column as MySQL does, whatever the letter case. */
function partitionColumn(name: string, columns: readonly MysqlColumn[]): MysqlColumn {
  const column = columns.find(
    (known) => known.quoted === name || known.name.toLowerCase() === name.toLowerCase(),
  );
  if (!column) {
    const names = columns.map((known) => known.name);
    const near = closestName(name, names);
    const remedy = near ? `Did you mean ${quoteValue(near)}?` : `The columns are ${names.join(', ')}.`;
    throw new InputError('UNKNOWN_COLUMN', `partitionColumn ${quoteValue(name)} does not exist. ${remedy}`);
  }
  if (column.type === 'VARCHAR') {
    throw optionsError(
      `partitionColumn ${quoteValue(name)} must hold numbers, dates or times. Use predicates instead.`,
    );
  }
  return column;
}

/** Gives one WHERE clause for each part to read. It is deferred because finding the bounds may scan rows. */
export type RangePlan = (session: MysqlSession) => Promise<readonly string[]>;

export function planRanges(values: OptionValues, from: string, columns: readonly MysqlColumn[]): RangePlan {
  const predicates = values.all('predicates');
  const name = values.text('partitionColumn');
  const count = values.whole('numPartitions', 1, MAX_PARTS);
  if (name === undefined) {
    if (values.text('lowerBound') ?? values.text('upperBound')) {
      throw optionsError('lowerBound and upperBound need a partitionColumn.');
    }
    if (predicates.length > MAX_PARTS) throw optionsError(`Give at most ${MAX_PARTS} predicates.`);
    return async () => (predicates.length > 0 ? predicates : ['TRUE']);
  }
  if (predicates.length > 0) throw optionsError('Give either predicates or partitionColumn, not both.');
  if (count === undefined)
    throw optionsError('partitionColumn needs numPartitions, the number of parts to read.');

  const { quoted, type } = partitionColumn(name, columns);
  const scale = type === 'DATE' ? times(DAY_MICROSECONDS) : type === 'TIMESTAMP' ? times(1n) : NUMBERS;
  const given = (['lowerBound', 'upperBound'] as const).map((bound) => {
    const text = values.text(bound);
    const value = text === undefined ? undefined : scale.read(text);
    if (text === undefined || value !== undefined) return value;
    throw optionsError(
      `${bound} is ${quoteValue(text)}, but for ${quoted} it must look like ${scale.example}.`,
    );
  });
  if (given[0] !== undefined && given[1] !== undefined && given[0] > given[1]) {
    throw optionsError('lowerBound is above upperBound. Swap them, or leave both out.');
  }

  return async (session) => {
    // Zero dates are left out, as one 0000-00-00 would stretch the ranges over two thousand empty years.
    const real = scale === NUMBERS ? '' : `WHERE ${quoted} > '1000-01-01'`;
    const sql = `SELECT MIN(${quoted}), MAX(${quoted}) FROM ${from} ${real}`;
    const [found] = given.includes(undefined) ? await session.rows(sql) : [[]];
    const [lower, upper] = given.map((bound, index) => bound ?? scale.read(found[index] ?? ''));
    const cuts = lower === undefined || upper === undefined ? [] : cutsBetween(lower, upper, count);
    const literals = cuts.map(scale.literal);
    if (literals.length === 0) return ['TRUE'];
    return [
      `${quoted} < ${literals[0]} OR ${quoted} IS NULL`,
      ...literals.map((cut, index) => {
        const next = literals.at(index + 1);
        return next === undefined ? `${quoted} >= ${cut}` : `${quoted} >= ${cut} AND ${quoted} < ${next}`;
      }),
    ];
  };
}
