/** Like `Promise.all`, but rejects only once everything has settled, so that nothing still uses the store. */
export async function allFinished<T>(work: readonly Promise<T>[]): Promise<T[]> {
  const outcomes = await Promise.allSettled(work);
  return outcomes.map((outcome) => {
    if (outcome.status === 'rejected') throw outcome.reason;
    return outcome.value;
  });
}

/**
 * Starts `start(0)` to `start(count - 1)`, at most `window()` ahead of the reader, and yields their results in
 * order. However it ends, it first waits for what it has started.
 */
export async function* inOrder<T>(
  count: number,
  window: () => number,
  start: (index: number) => Promise<T>,
): AsyncGenerator<T> {
  const ahead: Promise<T>[] = [];
  try {
    for (let index = 0; index < count; index++) {
      while (ahead.length < window() && index + ahead.length < count) {
        const work = start(index + ahead.length);
        // A failure is thrown when the reader reaches it, and must not count as unhandled before then.
        work.catch(() => undefined);
        ahead.push(work);
      }
      yield await (ahead.shift() as Promise<T>);
    }
  } finally {
    await Promise.allSettled(ahead);
  }
}
