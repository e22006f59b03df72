import { STAGES, type Stage } from './chaos-stages.mts';

/** Most of a real job's time goes to half-steps, so they get more faults than any other stage. */
const HALF_STEP_WEIGHT = 3;
/** A stage may be this far ahead of the least struck one, so that a job meets several faults. */
const LEAD = 2;

/** Counts the faults that have struck, and says which stages are due for more. */
export class Tally {
  readonly #kinds: readonly string[];
  readonly #struck: { kind: string; stage: Stage }[] = [];

  constructor(kinds: readonly string[]) {
    this.#kinds = kinds;
  }

  get total(): number {
    return this.#struck.length;
  }

  add(kind: string, stage: Stage): void {
    this.#struck.push({ kind, stage });
  }

  isDue(stage: Stage): boolean {
    const share = (each: Stage): number =>
      this.#count(undefined, each) / (each === 'half-steps' ? HALF_STEP_WEIGHT : 1);
    return share(stage) < Math.min(...STAGES.map(share)) + LEAD;
  }

  /** The kinds and stages that no fault has struck. */
  missed(): string[] {
    return [
      ...this.#kinds.filter((kind) => this.#count(kind) === 0),
      ...STAGES.filter((stage) => this.#count(undefined, stage) === 0),
    ];
  }

  table(): string {
    const rows = [
      ['Fault', ...STAGES, 'all'],
      ...[...this.#kinds, undefined].map((kind) => [
        kind ?? 'all',
        ...[...STAGES, undefined].map((stage) => String(this.#count(kind, stage) || '.')),
      ]),
    ];
    const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
    return rows
      .map((row) =>
        row.map((cell, at) => (at === 0 ? cell.padEnd(widths[at]) : cell.padStart(widths[at]))).join('  '),
      )
      .join('\n');
  }

  #count(kind?: string, stage?: Stage): number {
    return this.#struck.filter(
      (each) => (kind ?? each.kind) === each.kind && (stage ?? each.stage) === each.stage,
    ).length;
  }
}
