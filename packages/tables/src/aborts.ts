import { PublishFailure } from './write/publish-failure.ts';

/** Throws an abort's reason in place of the error that it led to, unless that error says what a publish has changed. */
export function preferAbort(signal: AbortSignal | undefined, error: unknown): void {
  if (!signal?.aborted || error instanceof PublishFailure) return;
  if (!(error instanceof Error) || error.cause !== signal.reason) throw signal.reason;
}
