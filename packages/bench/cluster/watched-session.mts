import type { Block, Executor, MatrixPart, Session, Task, TaskReport } from '../../executor/src/index.ts';

/** A session that remembers its tasks and their reports. */
export class WatchedSession {
  readonly reports: TaskReport[] = [];
  #session: Session | undefined;
  readonly #tasks: Record<string, Task> = {};

  async open(executor: Executor): Promise<Session> {
    const session = await executor.open({
      name: 'benchmark',
      onEvent: (event) => (event.type === 'task' ? this.reports.push(event) : console.error(event)),
    });
    const run = session.run.bind(session);
    session.run = (task) => ((this.#tasks[`${task.stage}/${task.block}`] = task), run(task));
    return (this.#session = session);
  }

  of(iteration: number): TaskReport[] {
    return this.reports.filter(({ stage }) => stage.endsWith(` ${iteration}`));
  }

  ratingsOf(stage: string, block: number): Promise<Block> {
    return (this.#session as Session).store.get(this.#tasks[`${stage}/${block}`].blocks.ratings);
  }

  /**
   * The fewest bytes of factors that could pass through any store, with the blocks where they ran: a row is stored
   * only if another worker needs it, and fetched once by each that does.
   */
  async leastBytes(iteration: number): Promise<{ stored: number; fetched: number }> {
    const least = { stored: 0, fetched: 0 };
    for (const [readers, writers] of [
      [`items ${iteration}`, `users ${iteration - 1}`],
      [`users ${iteration}`, `items ${iteration}`],
    ]) {
      const { bounds, width } = (this.#tasks[`${writers}/0`].output as MatrixPart).matrix;
      const rowCount = bounds[bounds.length - 1];
      const foreign: Record<string, Uint8Array> = {};
      for (const { block, worker } of this.reports.filter(({ stage }) => stage === readers)) {
        const rows = (foreign[worker] ??= new Uint8Array(rowCount));
        for (const row of (await this.ratingsOf(readers, block)).columns) rows[row] = 1;
      }
      for (const { block, worker } of this.reports.filter(({ stage }) => stage === writers))
        foreign[worker]?.fill(0, bounds[block], bounds[block + 1]);
      const wanted = Object.values(foreign);
      for (let row = 0; row < rowCount; row++) {
        const fetchers = wanted.reduce((sum, rows) => sum + rows[row], 0);
        least.fetched += 4 * width * fetchers;
        if (fetchers > 0) least.stored += 4 * width;
      }
    }
    return least;
  }
}
