import { HalfstepError, InputError, messageOf } from '@halfstep/errors';
import type { MysqlAddress } from './address.ts';

interface DriverError {
  readonly code?: string;
  readonly errno?: number;
  readonly sqlState?: string;
  readonly fatal?: boolean;
}

// MariaDB and MySQL share the numbers below 1900, but mysql2 names them all after MySQL's.
export const ERRNO = {
  tableExists: 1050,
  noSuchTable: 1146,
  lockTimeout: 1205,
  deadlock: 1213,
  referenced: [1217, 1451, 3730],
};
const BAD_LOGIN = [1045, 1698];
const NO_RIGHT = [1044, 1142, 1143, 1227];
const READ_ONLY = [1290, 1792, 1836];
const FULL = [3, 1021, 1114];
/** Too many connections, shutting down, and killed. */
const GONE = [1040, 1053, 1203, 1927];
const UNREACHABLE = ['ECONNREFUSED', 'ENOTFOUND', 'EAI_AGAIN', 'EHOSTUNREACH', 'ENETUNREACH', 'ETIMEDOUT'];

export function errnoOf(error: unknown): number | undefined {
  return (error instanceof HalfstepError ? (error.cause as DriverError) : (error as DriverError))?.errno;
}

export function isTransient(error: unknown): boolean {
  return (
    error instanceof HalfstepError && ['MYSQL_UNREACHABLE', 'MYSQL_CONNECTION_LOST'].includes(error.code)
  );
}

/** Rewords an error of the driver or the server. */
export function explainMysqlError(error: unknown, address: MysqlAddress): HalfstepError {
  const { code = '', errno = 0, sqlState = '', fatal } = error as DriverError;
  // The driver's own error holds the whole statement, which can be megabytes of the user's rows.
  const options = { cause: { code, errno, sqlState } };
  const said = `${address.name}: ${(messageOf(error) || code).replace(/\.$/, '')}.`;
  const input = (name: string, remedy: string): InputError =>
    new InputError(name, `${said} ${remedy}`, options);
  const failure = (name: string, remedy: string): HalfstepError =>
    new HalfstepError(name, `${said} ${remedy}`.trimEnd(), options);

  if (UNREACHABLE.includes(code) || (address.socket && ['ENOENT', 'EACCES'].includes(code))) {
    const place = address.socket ?? `${address.host}, port ${address.port}`;
    return failure('MYSQL_UNREACHABLE', `Check that MySQL is running and can be reached at ${place}.`);
  }
  if (code === 'HANDSHAKE_NO_SSL_SUPPORT')
    return input('MYSQL_NO_TLS', 'Turn TLS on there, or set sslMode=DISABLED.');
  if (code === 'HANDSHAKE_SSL_ERROR' || code.startsWith('ERR_OSSL')) {
    return input('MYSQL_TLS', `TLS failed with sslMode=${address.tls.mode}. Check the host name and sslCa.`);
  }
  if (BAD_LOGIN.includes(errno)) return input('MYSQL_LOGIN', 'Check the user and the password.');
  if (NO_RIGHT.includes(errno))
    return input('MYSQL_NO_ACCESS', 'Check the name, and the grants of this user.');
  if (errno === 1049) return input('NOT_FOUND', 'Check the database name in the URL.');
  if (errno === ERRNO.noSuchTable) return input('NOT_FOUND', 'Check the table name.');
  if (errno === 1054) return input('UNKNOWN_COLUMN', 'Check the column name.');
  if (errno === 1060) return input('MYSQL_BAD_SQL', 'Give each column of the query its own name, with AS.');
  if (errno === 1103 || errno === 1300) {
    return input(
      'MYSQL_BAD_NAME',
      'A MySQL name has at most 64 characters, no emoji and no space at its end.',
    );
  }
  if (errno === 1062) return input('BAD_KEY', 'Ask for each id once.');
  if (errno === 1406) return input('BAD_KEY', 'The ids in a key can have 760 characters in all.');
  if (READ_ONLY.includes(errno)) {
    return input(
      'MYSQL_READ_ONLY',
      'A source is only ever read, and a destination must be a writable server.',
    );
  }
  if (FULL.includes(errno)) return failure('DISK_FULL', 'Free some space on the MySQL server.');
  if (/^(2[123]|3D|42)/.test(sqlState))
    return input('MYSQL_BAD_SQL', 'Check the table, query or predicates.');
  if (GONE.includes(errno) || (fatal && /^(PROTOCOL_|E[A-Z]+$|$)/.test(code))) {
    return failure('MYSQL_CONNECTION_LOST', 'Check the server and the network, then run this again.');
  }
  return failure('MYSQL_FAILED', '');
}
