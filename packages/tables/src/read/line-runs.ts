import { readFileSync, writeFileSync } from 'node:fs';
import { explainScratchError } from '@halfstep/resources';
import type { Workspace } from '../workspace.ts';

const PAGE_RUNS = 1 << 16;

/**
 * The line of each row. Rows on consecutive lines form one run, so a tidy file costs one entry. A double-spaced
 * file has a run for every row, so full pages of runs go to scratch files.
 */
export class LineRuns {
  readonly #workspace: Workspace;
  readonly #pages: { readonly firstRow: number; readonly path: string }[] = [];
  /** Each run's first row, and then that row's line. */
  #latest: number[] = [];

  constructor(workspace: Workspace) {
    this.#workspace = workspace;
  }

  start(row: number, line: number): void {
    if (this.#latest.length === 2 * PAGE_RUNS) this.#savePage();
    this.#latest.push(row, line);
  }

  lineOf(row: number): number {
    const page = row < this.#latest[0] ? this.#pages.findLast(({ firstRow }) => firstRow <= row) : undefined;
    const runs = page ? new Float64Array(new Uint8Array(readFileSync(page.path)).buffer) : this.#latest;
    let at = runs.length - 2;
    while (runs[at] > row) at -= 2;
    return runs[at + 1] + row - runs[at];
  }

  #savePage(): void {
    const path = this.#workspace.scratchFile('lines');
    try {
      writeFileSync(path, Float64Array.from(this.#latest));
    } catch (error) {
      throw explainScratchError(error, this.#workspace.scratchFolder);
    }
    this.#pages.push({ firstRow: this.#latest[0], path });
    this.#latest = [];
  }
}
