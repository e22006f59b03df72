import { InputError, quoteValue, redactPasswords } from '@halfstep/errors';

/** Says what type a value is of, which `quoteValue` hides: it shows 3 and '3' alike, and every object alike. */
export function describeValue(value: unknown): string {
  if (value === undefined) return 'missing';
  if (value === null) return 'null';
  if (typeof value === 'string') return `the text ${quoteValue(redactPasswords(value))}`;
  if (typeof value === 'function') return 'a function';
  if (typeof value !== 'object') return `the ${typeof value} ${String(value)}`;
  if (Array.isArray(value)) return 'an array';
  if (value instanceof Promise) return 'a Promise (is an await missing?)';
  const name = value.constructor?.name;
  return !name || name === 'Object' ? 'an object' : `an instance of ${name}`;
}

/** `place` is such as `Imputer.fit: the frame`. */
export function badArgument(place: string, value: unknown, wanted: string, code = 'BAD_OPTION'): InputError {
  return new InputError(code, `${place} is ${describeValue(value)}, but must be ${wanted}.`);
}

export function checkPath(method: string, path: unknown, code?: string): void {
  if (typeof path !== 'string' || path === '')
    throw badArgument(`${method}: the path`, path, 'text that is not empty', code);
}
