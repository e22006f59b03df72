import type { DuckDBConnection } from '@duckdb/node-api';

/** Hears how far one long step has come. Each step starts again from 0, and has its own unit. */
export type OnProgress = (done: number, total: number) => void;

const REPORT_EVERY_MS = 1_000;

/** Passes on one step's progress about once a second, and so says nothing of a short step. */
export function paced(onProgress: OnProgress | undefined): OnProgress {
  let [reportedAt, hasStarted] = [Date.now(), false];
  return (done, total) => {
    if (!onProgress || Date.now() - reportedAt < REPORT_EVERY_MS) return;
    if (!hasStarted) onProgress(0, total);
    [reportedAt, hasStarted] = [Date.now(), true];
    onProgress(done, total);
  };
}

/** Reports the percentage of the connection's running query, until the returned function is called. */
export async function watchQuery(connection: DuckDBConnection, onProgress: OnProgress): Promise<() => void> {
  await connection.run('SET enable_progress_bar_print = false; SET enable_progress_bar = true');
  const report = paced(onProgress);
  const timer = setInterval(() => {
    // DuckDB gives −1 for as long as it cannot tell.
    report(Math.min(Math.max(connection.progress.percentage, 0), 100), 100);
  }, REPORT_EVERY_MS / 4).unref();
  return () => clearInterval(timer);
}
