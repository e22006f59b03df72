import { InputError, quoteValue } from '@halfstep/errors';

export function badOption(setting: string, value: unknown, wanted: string): InputError {
  const shown = typeof value === 'string' ? quoteValue(value) : String(value);
  return new InputError('BAD_OPTION', `${setting} is ${shown}, but must be ${wanted}.`);
}

export function checkWhole(setting: string, value: number | undefined, least: number): number {
  if (value !== undefined && Number.isSafeInteger(value) && value >= least) return value;
  throw badOption(setting, value, `a whole number of ${least} or more`);
}
