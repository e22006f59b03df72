import { awaitTurn, LEASE_SECONDS } from '@halfstep/storage';
import { explained, type StagedSink, type SwapLock } from './sink.ts';

const RENEW_MS = (LEASE_SECONDS * 1000) / 5;

type Release = () => Promise<void>;

function inLockOrder(left: StagedSink, right: StagedSink): number {
  const [first, second] = [left.staging.lock.order, right.staging.lock.order];
  return left.sink.swapOrder - right.sink.swapOrder || Number(first > second) - Number(first < second);
}

function keepRenewed(lock: SwapLock): Release {
  let renewing: Promise<void> | undefined;
  const renew = async (): Promise<void> => lock.renew();
  // A lock that cannot be renewed makes its own swap fail, and one that cannot be released ends by itself.
  const timer = setInterval(() => {
    renewing ??= renew()
      .catch(() => undefined)
      .finally(() => (renewing = undefined));
  }, RENEW_MS);
  return async () => {
    clearInterval(timer);
    await lock.release();
  };
}

/**
 * Runs `work` with every destination locked. A publisher that meets a held lock gives back those that it has before it
 * waits, so two can never wait for each other, even where their addresses sort differently.
 */
export async function withLocks<T>(
  staged: readonly StagedSink[],
  signal: AbortSignal | undefined,
  work: () => Promise<T>,
): Promise<T> {
  const held: Release[] = [];
  const releaseAll = (): Promise<unknown> => Promise.allSettled(held.splice(0).map((release) => release()));
  const takeAll = async (): Promise<string | undefined> => {
    for (const { sink, staging } of staged.toSorted(inLockOrder)) {
      if (!(await explained(sink, () => staging.lock.tryTake()))) return releaseAll().then(() => sink.name);
      held.push(keepRenewed(staging.lock));
    }
    return undefined;
  };
  try {
    await awaitTurn(takeAll, signal);
    return await work();
  } finally {
    await releaseAll();
  }
}
