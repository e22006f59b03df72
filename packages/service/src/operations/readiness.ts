import { setTimeout as delay } from 'node:timers/promises';
import { HalfstepError, InputError, messageOf } from '@halfstep/errors';
import type { DriverParts } from './service-parts.ts';

/** Long enough for the status to name a silent shard, and under the 5 s that the deployment files give a probe. */
const PATIENCE_SECONDS = 4;
const UNREACHABLE = 'The driver cannot reach Redis.';
const UNSUITABLE = 'Redis answers, but cannot run jobs.';

/** The message names hosts and accounts, so a caller with no token gets `publicMessage`. */
export class NotReadyError extends HalfstepError {
  readonly publicMessage: string;

  constructor(summary: string, detail: string) {
    super('NOT_READY', detail);
    this.publicMessage = `${summary} For the cause, run halfstep status, or ask again with the token.`;
  }
}

/** Why this driver could not run a job on its Redis just now. A standby is judged as if it had to take over. */
export async function whyNotReady(driver?: DriverParts): Promise<NotReadyError | undefined> {
  if (!driver) return undefined;
  const answered = new AbortController();
  try {
    const status = await Promise.race([
      driver.readCluster(),
      delay(PATIENCE_SECONDS * 1000, undefined, { signal: answered.signal }),
    ]);
    if (!status)
      return new NotReadyError(
        UNREACHABLE,
        `Redis has not answered in ${PATIENCE_SECONDS} s. Check its machine and the network.`,
      );
    const problem = status.redis.problem ?? driver.relayProblem();
    if (problem) return new NotReadyError(UNSUITABLE, problem);
    // The status comes over a new connection, which says nothing of the one that delivers jobs.
    if (driver.redisState() === 'down')
      return new NotReadyError(
        UNREACHABLE,
        `The driver is connecting to Redis at ${status.master} again. Try again shortly.`,
      );
    return undefined;
  } catch (error) {
    // A refused password, certificate or right is an input error.
    return new NotReadyError(error instanceof InputError ? UNSUITABLE : UNREACHABLE, messageOf(error));
  } finally {
    answered.abort();
  }
}
