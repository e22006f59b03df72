/** Whose rows one destination holds. */
export interface Holding {
  /** Holds no password. */
  readonly destination: string;
  /** The rows of this release, those from before it, or those that something else has published since. */
  readonly holds: 'new' | 'old' | 'other' | 'unknown';
  /** The version that the rows are of. Absent if no kept version is known to have published them. */
  readonly version?: string;
  /** Why it is unknown. */
  readonly reason?: string;
}

/** What readers see after a release, however far it got. A job with no name has only `destinations`. */
export interface ReleaseState {
  readonly action?: 'release' | 'promotion' | 'rollback';
  /** The version that was to go live. */
  readonly version?: string;
  readonly live?: string;
  readonly destinations: readonly Holding[];
  /** The command that finishes the release. Present for as long as it is unfinished. */
  readonly repair?: string;
}

export function changedNothing({ destinations, version, live, repair }: ReleaseState): boolean {
  if (destinations.length === 0) return repair === undefined && version !== live;
  return repair === undefined && destinations.every(({ holds }) => holds === 'old');
}

/** The one wording of a release's state, for messages, the webhook and the page. */
export function describeRelease(state: ReleaseState): string {
  const { action, version, live, destinations, repair } = state;
  const subject = `The ${action} ${action === 'rollback' ? 'to' : 'of'} version ${version}`;
  const nothing = action ? `${subject} changed nothing.` : 'Nothing was published.';
  const isMixed = !changedNothing(state) && destinations.some(({ holds }) => holds !== 'new');
  return [
    repair !== undefined && `${subject} is unfinished.`,
    changedNothing(state) && nothing,
    ...describeHoldings(destinations),
    action && (live === undefined ? 'No version is live.' : `Version ${live} is live.`),
    repair !== undefined && 'The next run finishes it first.',
    repair !== undefined && `To finish it, run: ${repair}`,
    !action && isMixed && 'Run the job again to put the new rows everywhere.',
  ]
    .filter(Boolean)
    .join(' ');
}

const ROWS = {
  new: 'the new rows',
  old: 'the same rows as before',
  other: 'rows that something else has published since',
};

export function describeHoldings(holdings: readonly Holding[]): string[] {
  const groups = new Map<string, string[]>();
  const doubts: string[] = [];
  for (const { destination, holds, version, reason } of holdings) {
    if (holds === 'unknown') doubts.push(`What ${destination} holds is unknown. ${reason}`);
    else {
      const rows = version === undefined ? ROWS[holds] : `version ${version}`;
      groups.set(rows, [...(groups.get(rows) ?? []), destination]);
    }
  }
  const known = [...groups].map(
    ([rows, names]) =>
      `${new Intl.ListFormat('en-GB').format(names)} ${names.length > 1 ? 'hold' : 'holds'} ${rows}.`,
  );
  return [...known, ...doubts];
}
