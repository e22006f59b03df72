import { InputError } from '@halfstep/errors';
import { decoded, parseServerUrl } from '@halfstep/storage';
import { OptionValues, type MysqlOptions } from './options.ts';
import { tlsSettings, type TlsSettings } from './tls.ts';

/** How to reach a server and log in, with the other options that came along. */
export interface MysqlAddress {
  /** For messages: no password and no query. */
  readonly name: string;
  readonly host: string;
  readonly port: number;
  readonly socket?: string;
  readonly database?: string;
  readonly tls: TlsSettings;
  readonly connectTimeoutMs: number;
  /** As the user set it, if at all. 0 waits for ever. */
  readonly silenceTimeoutMs?: number;
  readonly values: OptionValues;
}

const DAY_SECONDS = 86_400;

export function parseMysqlUrl(text: string, options: MysqlOptions = {}): MysqlAddress {
  const url = parseServerUrl(text);
  if (!url) {
    // The URL is not quoted, since any part of one that cannot be parsed could be the password.
    throw new InputError(
      'BAD_MYSQL_URL',
      'Cannot read the MySQL URL. Write it as mysql://user:password@host:3306/database?table=name, with one host.',
    );
  }
  const values = new OptionValues(url, options);
  const table = values.text('table');
  const querySeconds = values.whole('queryTimeout', 0, DAY_SECONDS);
  return {
    name: table === undefined || table.startsWith('(') ? url.shown : `${url.shown}?table=${table}`,
    host: url.host || 'localhost',
    port: url.port ?? 3306,
    socket: values.text('socket'),
    database: decoded(url.path) || undefined,
    tls: tlsSettings(values, url.scheme),
    connectTimeoutMs: values.whole('connectTimeout', 0, DAY_SECONDS * 1000) ?? 10_000,
    silenceTimeoutMs:
      values.whole('socketTimeout', 0, DAY_SECONDS * 1000) ?? (querySeconds && querySeconds * 1000),
    values,
  };
}

/** A MySQL identifier that stands for exactly `name`. */
export function mysqlName(name: string): string {
  return `\`${name.replaceAll('`', '``')}\``;
}

const NAME_PART = '(`(?:[^`]|``)+`|[^.]+)';
const TABLE_NAME = new RegExp(`^${NAME_PART}(?:\\.${NAME_PART})??$`, 's');

/** Reads `table` or `database.table`. A part that holds a dot stands in backticks, as in SQL. */
export function tableOf(address: MysqlAddress, text: string): { database: string; table: string } {
  const parts = TABLE_NAME.exec(text)?.slice(1).filter(Boolean) ?? [text];
  const [table, database = address.database] = parts
    .map((part) => (/^`(?:[^`]|``)+`$/.test(part) ? part.slice(1, -1).replaceAll('``', '`') : part))
    .reverse();
  if (database === undefined) {
    throw new InputError('BAD_MYSQL_URL', `${address.name} names no database. Put /name after the host.`);
  }
  return { database, table };
}

export function localPathsOfMysqlUrl(text: string): string[] {
  const url = parseServerUrl(text);
  const values = url && new OptionValues(url, {});
  return (['socket', 'sslCa', 'sslCert', 'sslKey'] as const).flatMap((name) => values?.all(name) ?? []);
}
