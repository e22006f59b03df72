import { once } from 'node:events';
import { setFlagsFromString } from 'node:v8';
import { startWorker, type WorkerOptions } from './worker.ts';

/**
 * Makes this process a worker until `drain` is aborted. If a local cluster started the process, the worker
 * tells that parent when it has joined, and exits when the parent does.
 */
export async function serveAsWorker(options: WorkerOptions, drain: AbortSignal): Promise<void> {
  // Fetched buffers count towards V8's heap limit, and would force a full collection every few chunks.
  setFlagsFromString('--heap-growing-percent=200');
  const orphaned = (): void => process.exit(1);
  if (process.send && !process.connected) orphaned();
  process.once('disconnect', orphaned);
  try {
    const worker = await startWorker(options);
    process.send?.('joined');
    if (!drain.aborted) await once(drain, 'abort');
    await worker.stop();
  } finally {
    process.off('disconnect', orphaned);
  }
}
