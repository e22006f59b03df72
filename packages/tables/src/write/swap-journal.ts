export interface IntendedSwap {
  /** Holds no password. */
  readonly destination: string;
  readonly rows: number;
  /** What `readMark` gives once the swap has happened. */
  readonly mark: string;
  /** What `readMark` gives until then. */
  readonly markBefore: string | undefined;
}

export type SwapOutcome = 'swapped' | 'unchanged' | 'unknown';

/** Each call is made while every destination is locked, so none may wait for `readMark` or `publish` of one. */
export interface SwapJournal {
  /** Called before the first swap, in the order of the destinations. If it throws, nothing changes. */
  intend(swaps: readonly IntendedSwap[]): Promise<void> | void;
  /**
   * Called after each swap that was tried. None is tried after one that did not end as `swapped`. An error from here
   * becomes a warning.
   */
  note(destination: string, outcome: SwapOutcome): Promise<void> | void;
  /** Called only when every destination has swapped. */
  commit(): Promise<void> | void;
}
