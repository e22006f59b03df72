import { overwriteError, type Connector, type Input } from '../connector.ts';
import { localPathsOfMysqlUrl, parseMysqlUrl, tableOf, type MysqlAddress } from './address.ts';
import { mysqlSink } from './sink.ts';
import { openMysql } from './source.ts';

export const mysqlConnector: Connector = {
  scheme: /^(jdbc:)?(mysql|mariadb)([+:]\w+)?:\/\//i,
  open: openMysql,
  sink: mysqlSink,
  checkSpares: (destination, inputs) => checkTable(parseMysqlUrl(destination), inputs),
  localPaths: localPathsOfMysqlUrl,
};

const TABLE_IN_QUERY = /\b(?:from|join)\s+((?:(?:`[^`]+`|[\w$]+)\.)?(?:`[^`]+`|[\w$]+))/gi;

function checkTable(sink: MysqlAddress, inputs: readonly Input[]): void {
  const table = sink.values.text('table');
  if (!table) return;
  for (const { setting, source, ...options } of inputs) {
    const read = parseMysqlUrl(source, options);
    if (isSameServer(read, sink) && tablesRead(read).includes(fullName(sink, table)))
      throw overwriteError(sink.name, `it is read as ${setting}, which would be lost`);
  }
}

/** Compares addresses only. If that misses an alias, the sink still refuses to replace a foreign table. */
function isSameServer(left: MysqlAddress, right: MysqlAddress): boolean {
  const hostOf = ({ host, socket }: MysqlAddress): string =>
    socket !== undefined || /^(localhost|127\.0\.0\.1|::1)$/i.test(host) ? '' : host.toLowerCase();
  if (left.socket !== undefined && right.socket !== undefined) return left.socket === right.socket;
  return hostOf(left) === hostOf(right) && left.port === right.port;
}

function tablesRead(address: MysqlAddress): string[] {
  const [table, query] = [address.values.text('table'), address.values.text('query')];
  if (table && !/^\s*\(/.test(table)) return [fullName(address, table)];
  return Array.from((table || query || '').matchAll(TABLE_IN_QUERY), ([, name]) => fullName(address, name));
}

/** The name is lower-cased, since some servers ignore the letter case of table names. */
function fullName(address: MysqlAddress, name: string): string {
  const { database, table } = tableOf({ ...address, database: address.database ?? '' }, name);
  return JSON.stringify([database, table]).toLowerCase();
}
