const MAX_QUOTED_LENGTH = 80;

/** A user's value for a message: quoted, with control characters escaped, and cut when long. */
export function quoteValue(value: unknown): string {
  const text = String(value);
  return JSON.stringify(text.length > MAX_QUOTED_LENGTH ? `${text.slice(0, MAX_QUOTED_LENGTH)}…` : text);
}

export function formatCount(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}

/** `1 row`, `1,024 rows`. */
export function counted(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;
}

export function formatNumber(value: number): string {
  if (Number.isSafeInteger(value)) return formatCount(value);
  const size = Math.abs(value);
  return size >= 1e9 || size < 1e-3 ? value.toPrecision(3) : value.toFixed(size >= 1000 ? 1 : 4);
}

/** Powers of 1,024, as `--memory 4g` counts them. */
export function formatBytes(bytes: number): string {
  const units = ['B', 'KB', 'MB', 'GB', 'TB'];
  const power = Math.min(Math.floor(Math.log2(Math.max(bytes, 1)) / 10), units.length - 1);
  const amount = bytes / 1024 ** power;
  return `${amount.toFixed(power > 0 && amount < 10 ? 1 : 0)} ${units[power]}`;
}

/** Hides the password of every URL in `text`, whether it stands before the host or in the query. */
export function redactPasswords(text: string): string {
  return (
    text
      .replace(/(:\/\/?[^\s:/]*):\S*@/g, '$1:***@')
      // A URL whose scheme is mistyped or left out is known by its start, or by its host and port.
      .replace(/(\b(?:rediss?|mysql|mariadb|https?)\/+[^\s:/]*):\S*@/gi, '$1:***@')
      .replace(/:[^\s/*]\S{0,255}@(?=[\w.[\]:-]{1,255}:\d{2,5}\b)/g, ':***@')
      // Other Redis clients take a login with no colon for a password.
      .replace(/(rediss?:\/\/)[^\s:/]+@(?!\S*@)/gi, '$1***@')
      .replace(/([?&;][\w.]*(?:password|pwd|token|secret)=)[^&\s]*/gi, '$1***')
  );
}

/** As `redactPasswords`, for text that is one value. Its URL has known ends, so a password may hold spaces. */
export function redactValue(value: string): string {
  return redactPasswords(
    value.replace(/^(\S*?\w\w:\/\/?[^:/]*):.*@/s, '$1:***@').replace(/([?&;]password=)[^&]*/gi, '$1***'),
  );
}

/** The known name that `typed` most likely misspells, if any is near. */
export function closestName(typed: string, known: Iterable<string>): string | undefined {
  const plain = (name: string): string => name.toLowerCase().replace(/[-_ ]/g, '');
  let best: string | undefined;
  let bestDistance = Math.max(2, Math.ceil(typed.length / 3)) + 1;
  for (const name of known) {
    const distance = editDistance(plain(typed), plain(name));
    if (distance < bestDistance) [best, bestDistance] = [name, distance];
  }
  return best;
}

function editDistance(from: string, to: string): number {
  let above = Array.from({ length: to.length + 1 }, (_, column) => column);
  for (let row = 1; row <= from.length; row++) {
    const current = [row];
    for (let column = 1; column <= to.length; column++) {
      const swap = from[row - 1] === to[column - 1] ? 0 : 1;
      current.push(Math.min(above[column] + 1, current[column - 1] + 1, above[column - 1] + swap));
    }
    above = current;
  }
  return above[to.length];
}

/** A value of any type for a message. Text is quoted, so that 3 and "3" differ. */
export function describeValue(value: unknown, plainObject = 'an object'): string {
  if (value === null) return 'empty';
  if (typeof value === 'string') return quoteValue(redactValue(value));
  if (typeof value === 'function') return 'a function';
  if (typeof value !== 'object') return String(value);
  if (Array.isArray(value)) return `a list of ${value.length}`;
  if (value instanceof Promise) return 'a Promise (is an await missing?)';
  const name = value.constructor?.name;
  return !name || name === 'Object' ? plainObject : `an instance of ${name}`;
}
