import { readFile } from 'node:fs/promises';
import { explainFileError } from '@halfstep/errors';
import type { SslOptions } from 'mysql2';
import { checkMysqlOption, type OptionValues } from './options.ts';

type TlsMode = 'DISABLED' | 'PREFERRED' | 'REQUIRED' | 'VERIFY_CA' | 'VERIFY_IDENTITY';

export interface TlsSettings {
  readonly mode: TlsMode;
  readonly ca?: string;
  readonly cert?: string;
  readonly key?: string;
}

/** MySQL's names, and those of MariaDB's JDBC driver. */
const MODES: Readonly<Record<string, TlsMode>> = {
  DISABLED: 'DISABLED',
  DISABLE: 'DISABLED',
  PREFERRED: 'PREFERRED',
  REQUIRED: 'REQUIRED',
  TRUST: 'REQUIRED',
  VERIFY_CA: 'VERIFY_CA',
  VERIFY_IDENTITY: 'VERIFY_IDENTITY',
  VERIFY_FULL: 'VERIFY_IDENTITY',
};

function modeOf(values: OptionValues, scheme: string): TlsMode {
  const named = values.text('sslMode');
  if (named !== undefined) {
    const mode = MODES[named.toUpperCase().replace('-', '_')];
    checkMysqlOption(
      'sslMode',
      named,
      'DISABLED, PREFERRED, REQUIRED, VERIFY_CA or VERIFY_IDENTITY',
      mode !== undefined,
    );
    return mode;
  }
  const useSsl = values.flag('useSSL');
  if (useSsl === false) return 'DISABLED';
  // To MariaDB's driver useSSL means full verification, and a pasted URL must not become weaker.
  if (useSsl && scheme === 'jdbc:mariadb' && !values.flag('trustServerCertificate')) return 'VERIFY_IDENTITY';
  if (values.flag('verifyServerCertificate') || values.text('sslCa')) return 'VERIFY_CA';
  if (useSsl || values.flag('requireSSL') || values.text('sslCert')) return 'REQUIRED';
  return values.text('socket') ? 'DISABLED' : 'PREFERRED';
}

export function tlsSettings(values: OptionValues, scheme: string): TlsSettings {
  const [ca, cert, key] = [values.text('sslCa'), values.text('sslCert'), values.text('sslKey')];
  return { mode: modeOf(values, scheme), ca, cert, key };
}

async function readPem(path: string | undefined): Promise<Buffer | undefined> {
  if (path === undefined) return undefined;
  return readFile(path).catch((error: unknown) => {
    throw explainFileError(error, `read the TLS file ${path}`);
  });
}

export async function sslOptions({ mode, ca, cert, key }: TlsSettings): Promise<SslOptions | undefined> {
  if (mode === 'DISABLED') return undefined;
  return {
    ca: await readPem(ca),
    cert: await readPem(cert),
    key: await readPem(key),
    rejectUnauthorized: mode.startsWith('VERIFY'),
    verifyIdentity: mode === 'VERIFY_IDENTITY',
  };
}
