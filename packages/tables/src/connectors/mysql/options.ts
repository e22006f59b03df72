import { checkArgument, closestName, InputError, mustBe, quoteValue } from '@halfstep/errors';
import { decoded, type ServerUrl } from '@halfstep/storage';

/** Spark's JDBC read options, and TLS. Each can stand in the URL too; one given here wins. */
export interface MysqlOptions {
  /** A table or view, `database.table`, or `(SELECT …) alias`. */
  readonly table?: string;
  readonly query?: string;
  /** One WHERE clause for each part to read. */
  readonly predicates?: readonly string[];
  readonly partitionColumn?: string;
  readonly lowerBound?: string | number;
  readonly upperBound?: string | number;
  readonly numPartitions?: number;
  readonly user?: string;
  /** Taken as it is, with no percent-decoding. */
  readonly password?: string;
  readonly sslMode?: string;
  /** These three are paths of PEM files. */
  readonly sslCa?: string;
  readonly sslCert?: string;
  readonly sslKey?: string;
  readonly sessionInitStatement?: string;
  /** Seconds that the server may stay silent. */
  readonly queryTimeout?: number;
}

const SOURCE_OPTIONS = [
  ...['table', 'query', 'predicates', 'partitionColumn', 'lowerBound', 'upperBound', 'numPartitions'],
  ...['user', 'password', 'sslMode', 'sslCa', 'sslCert', 'sslKey', 'sessionInitStatement', 'queryTimeout'],
] as readonly (keyof MysqlOptions)[];
const URL_ONLY = [
  ...(['socket', 'connectTimeout', 'socketTimeout', 'allowPublicKeyRetrieval'] as const),
  ...(['useSSL', 'requireSSL', 'verifyServerCertificate', 'trustServerCertificate', 'swapTimeout'] as const),
];
export type OptionName = keyof MysqlOptions | (typeof URL_ONLY)[number];

const plain = (name: string): string => name.toLowerCase().replace(/[-_]/g, '');
const NAMES: readonly OptionName[] = [...SOURCE_OPTIONS, ...URL_ONLY];
const SPELLINGS = new Map<string, OptionName>([
  ...NAMES.map((name) => [plain(name), name] as const),
  ['dbtable', 'table'],
  ['predicate', 'predicates'],
  ['ssl', 'useSSL'],
  ['serversslcert', 'sslCa'],
  ['socketpath', 'socket'],
  ['localsocket', 'socket'],
  ['unixsocket', 'socket'],
]);
/** Settings of other drivers that change nothing here. */
const IGNORED =
  /^(charset|character|use[a-z]{4}|(server|connection)?timezone|zerodate|autoreconnect|rewrite|fetchsize|driver|parsetime|tinyint|allowmulti|pushdown)/;

export function checkMysqlOption(name: OptionName, text: string, wanted: string, isValid: boolean): void {
  checkArgument(
    name,
    text,
    mustBe(wanted, () => isValid),
    'BAD_MYSQL_OPTION',
  );
}

/** For options that are unknown, missing or at odds with each other. */
export function optionsError(message: string): InputError {
  return new InputError('BAD_MYSQL_OPTION', message);
}

/** Refuses MySQL's filters on any other source, since ignoring them would silently read every row. */
export function refuseMysqlOptions(options: MysqlOptions): void {
  const name = (['table', 'query', 'predicates', 'partitionColumn'] as const).find(
    (option) => options[option] !== undefined,
  );
  if (name) throw optionsError(`${name} is for a mysql:// source only. Leave it out, or change the source.`);
}

/** The options of one source or destination, merged from its URL and from the separate settings. */
export class OptionValues {
  readonly #values = new Map<OptionName, string[]>();
  /** The password as the URL spells it, where decoding changed it. */
  readonly undecodedPassword: string | undefined;

  constructor(url: ServerUrl, options: MysqlOptions) {
    let password = url.password;
    let previous: OptionName | undefined;
    if (url.user) this.#values.set('user', [decoded(url.user)]);
    for (const [spelling, value] of url.parameters) {
      const name = SPELLINGS.get(plain(spelling));
      if (name === undefined || value === undefined) {
        checkIgnorable(url, spelling, value, previous === 'password');
      } else if (name === 'password') {
        password = value;
      } else {
        // A query always has spaces, so one with none was form-encoded. Elsewhere + is itself.
        const text = name === 'query' && !/\s|%20/.test(value) ? value.replaceAll('+', ' ') : value;
        this.#values.set(name, [...this.all(name), decoded(text)]);
      }
      previous = name;
    }
    if (password !== undefined) this.#values.set('password', [decoded(password)]);
    if (options.password === undefined && password !== this.text('password'))
      this.undecodedPassword = password;
    for (const name of SOURCE_OPTIONS) {
      if (options[name] !== undefined) this.#values.set(name, [options[name]].flat().map(String));
    }
  }

  all(name: OptionName): readonly string[] {
    return this.#values.get(name) ?? [];
  }

  text(name: OptionName): string | undefined {
    if (new Set(this.all(name)).size > 1) throw optionsError(`The MySQL URL gives ${name} twice. Keep one.`);
    return this.all(name)[0];
  }

  flag(name: OptionName): boolean | undefined {
    const text = this.text(name);
    if (text === undefined) return undefined;
    checkMysqlOption(name, text, 'true or false', /^(true|yes|1|false|no|0)$/i.test(text));
    return /^[ty1]/i.test(text);
  }

  whole(name: OptionName, least: number, most: number): number | undefined {
    const text = this.text(name);
    if (text === undefined) return undefined;
    const isInRange = /^\d+$/.test(text) && Number(text) >= least && Number(text) <= most;
    checkMysqlOption(name, text, `a whole number from ${least} to ${most}`, isInRange);
    return Number(text);
  }
}

/** JDBC drivers have hundreds of settings, so a JDBC URL may hold any that is not a typo for one of ours. */
function checkIgnorable(
  url: ServerUrl,
  name: string,
  value: string | undefined,
  followsPassword: boolean,
): void {
  if (/(key|trust)store/i.test(name)) {
    throw optionsError(
      'Java key stores cannot be read. Export them as PEM files, and give sslCa, sslCert and sslKey.',
    );
  }
  const near = closestName(name, NAMES);
  const isTypo = near !== undefined && Math.abs(near.length - name.length) <= 1;
  if (value !== undefined && (IGNORED.test(plain(name)) || (url.scheme.startsWith('jdbc:') && !isTypo)))
    return;
  // The text may be the rest of the password, so it is not repeated.
  const which = followsPassword ? 'after the password' : quoteValue(name);
  const remedy = near && value !== undefined ? `Did you mean ${near}?` : 'Write & inside a value as %26.';
  throw optionsError(`The parameter ${which} of ${url.shown} is unknown or has no value. ${remedy}`);
}
