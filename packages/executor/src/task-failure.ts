import { HalfstepError, InputError, messageOf } from '@halfstep/errors';

/** An error as plain data, to cross from a thread or a worker to the driver. */
export interface TaskFailure {
  readonly message: string;
  readonly code?: string;
  readonly badInput: boolean;
}

export function describeFailure(error: unknown): TaskFailure {
  const code = error instanceof HalfstepError ? error.code : undefined;
  return { message: messageOf(error), code, badInput: error instanceof InputError };
}

export function reviveFailure({ message, code = 'TASK_FAILED', badInput }: TaskFailure): HalfstepError {
  return badInput ? new InputError(code, message) : new HalfstepError(code, message);
}
