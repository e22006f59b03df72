import { startWorker, type WorkerOptions } from './worker.ts';

/**
 * Makes this process a worker until SIGTERM or SIGINT, and then drains it; a second signal ends it at once. A worker
 * that a local cluster started tells it when it has joined, and does not outlive it.
 */
export async function serveAsWorker(options: WorkerOptions): Promise<void> {
  const signals = ['SIGTERM', 'SIGINT'] as const;
  const orphaned = (): void => process.exit(1);
  if (process.send && !process.connected) orphaned();
  process.once('disconnect', orphaned);
  const worker = await startWorker(options).catch((error: unknown) => {
    process.off('disconnect', orphaned);
    throw error;
  });
  await new Promise<void>((resolve) => {
    const drain = (): void => {
      for (const signal of signals) process.off(signal, drain);
      resolve();
    };
    for (const signal of signals) process.on(signal, drain);
    process.send?.('joined');
  });
  await worker.stop();
  process.off('disconnect', orphaned);
}
