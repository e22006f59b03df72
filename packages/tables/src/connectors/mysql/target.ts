import { InputError } from '@halfstep/errors';
import { mysqlName, parseMysqlUrl, tableOf, type MysqlAddress } from './address.ts';
import { MysqlSession } from './session.ts';

const DEFAULT_SWAP_SECONDS = 60;
/** No statement of a publisher is slow by itself, but one can wait for a backup's lock. */
const SILENCE_SECONDS = 300;

/** A table to publish to. */
export interface Target {
  readonly address: MysqlAddress;
  readonly database: string;
  readonly table: string;
  /** The database and the table, as SQL. */
  readonly quoted: string;
  readonly swapSeconds: number;
}

export function parseTarget(url: string): Target {
  const address = parseMysqlUrl(url);
  const named = address.values.text('table');
  if (!named || address.values.text('query')) {
    throw new InputError('BAD_DESTINATION', `To publish to ${address.name}, give ?table=name and no query.`);
  }
  const swapSeconds = address.values.whole('swapTimeout', 1, 86_400) ?? DEFAULT_SWAP_SECONDS;
  const { database, table } = tableOf(address, named);
  return { address, database, table, quoted: `${mysqlName(database)}.${mysqlName(table)}`, swapSeconds };
}

export async function connectTo({ address }: Target, signal: AbortSignal | undefined): Promise<MysqlSession> {
  const session = await MysqlSession.open(address, {
    signal,
    hasGrace: true,
    silenceSeconds: SILENCE_SECONDS,
  });
  try {
    await session.run("SET sql_mode = 'STRICT_ALL_TABLES', autocommit = 1");
    return session;
  } catch (error) {
    await session.close();
    throw error;
  }
}
