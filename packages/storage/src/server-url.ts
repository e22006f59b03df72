/** The parts of a URL that names a server, still percent-encoded. */
export interface ServerUrl {
  readonly scheme: string;
  readonly user?: string;
  readonly password?: string;
  /** Without the brackets of an IPv6 address, and empty if the URL names none. */
  readonly host: string;
  readonly port?: number;
  readonly path: string;
  readonly parameters: readonly (readonly [name: string, value: string | undefined])[];
  /** Everything before the parameters, with the password hidden. */
  readonly shown: string;
}

const AFTER_LOGIN = /^(\[[\w:.%]+\]|[\w.-]*)(?::(\d{1,5}))?(?:\/([^?@]*))?(?:\?((?:[\w.-]+=.*)?))?$/s;

/** Whether a source or a destination names a server, and so is no path to resolve. */
export function isServerUrl(source: unknown): boolean {
  return typeof source === 'string' && /^[a-z][\w:+.-]*:\/\//i.test(source);
}

/** Undoes percent-encoding. Text that is not valid as such, like `100%`, was never encoded and stays. */
export function decoded(text: string): string {
  return text.replace(/(?:%[0-9a-f]{2})+/gi, (escapes) => {
    try {
      return decodeURIComponent(escapes);
    } catch {
      return escapes;
    }
  });
}

/**
 * People paste passwords with `@`, `/`, `?` and `#` in them, and queries with `@`, which `new URL` would
 * misread. Here the login ends at the first `@` that a well-formed address follows.
 */
export function parseServerUrl(url: string): ServerUrl | undefined {
  const [, scheme, rest] = /^([\w:+]+):\/\/(.*)$/s.exec(url) ?? [];
  if (rest === undefined) return undefined;
  for (const at of [-1, ...Array.from(rest.matchAll(/@/g), ({ index }) => index)]) {
    const address = AFTER_LOGIN.exec(rest.slice(at + 1));
    if (!address || Number(address[2]) > 65535) continue;
    const [, host, port, path = '', query = ''] = address;
    const [user, password] = at < 0 ? [] : splitOnce(rest.slice(0, at), ':');
    const login = user === undefined ? '' : `${user}${password === undefined ? '' : ':***'}@`;
    return {
      scheme: scheme.toLowerCase(),
      user,
      password,
      host: host.replace(/^\[|\]$/g, ''),
      port: port === undefined ? undefined : Number(port),
      path,
      parameters: query.split(/&(?:amp;)?/).flatMap((pair) => (pair ? [splitOnce(pair, '=')] : [])),
      shown: `${scheme}://${login}${host}${port ? `:${port}` : ''}${path ? `/${path}` : ''}`,
    };
  }
  return undefined;
}

function splitOnce(text: string, separator: string): [string, string | undefined] {
  const at = text.indexOf(separator);
  return at < 0 ? [text, undefined] : [text.slice(0, at), text.slice(at + 1)];
}
