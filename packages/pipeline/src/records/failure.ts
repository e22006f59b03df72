import { HalfstepError, InputError, messageOf, redactPasswords } from '@halfstep/errors';
import type { RunFailure } from './events.ts';

export function failureOf(error: unknown): RunFailure {
  return {
    code: error instanceof HalfstepError ? error.code : 'UNEXPECTED',
    message: redactPasswords(messageOf(error)),
    isInput: error instanceof InputError,
  };
}
