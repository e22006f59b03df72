import { z } from 'zod';
import { checkSettings, dottedName, type NameOf } from './check-settings.ts';

/** A rule for `checkSettings`. `wanted` follows "must be" in the message. */
export function mustBe<T = unknown>(wanted: string, holds: (value: T) => boolean): z.ZodType<T> {
  return z.custom<T>((value) => holds(value as T), `must be ${wanted}`);
}

export const callbackRule = mustBe('a function', (value) => typeof value === 'function');
export const signalRule = mustBe<AbortSignal>('an AbortSignal', (value) => 'aborted' in Object(value));

/** Checks one argument. `place` is such as `Imputer.fit: the frame`. */
export function checkArgument<T>(place: string, value: unknown, rule: z.ZodType<T>, code = 'BAD_OPTION'): T {
  return checkSettings(rule, value, () => place, code);
}

/** Checks the object of options that a method or a class takes. */
export function checkParams<Schema extends z.ZodType>(
  owner: string,
  schema: Schema,
  params: unknown,
): z.output<Schema> {
  return checkSettings(schema, params ?? {}, optionsOf(owner), 'BAD_OPTION');
}

export function optionsOf(owner: string): NameOf {
  return (path) => `${owner}: ${path.length === 0 ? 'the options argument' : dottedName(path)}`;
}

export function checkPath(method: string, path: unknown, code?: string): void {
  checkArgument(`${method}: the path`, path, z.string().min(1), code);
}
