import type { Block, TaskInput } from '@halfstep/executor';
import type { SparseRows, TopK } from '@halfstep/kernel';
import type { ItemRanking } from '@halfstep/model';
import type { Proposals } from './pairs/pool.ts';
import type { Plan } from './plan.ts';
import { findSource } from './sources/built-in.ts';
import { checked } from './sources/checked.ts';
import type { CandidateSource, SourceSearch, UserBatch, Wanted } from './sources/source.ts';

/** All that a task needs to work on one batch of users: their rows, the opened sources, and their candidates. */
export interface BatchContext {
  readonly plan: Plan;
  readonly blocks: TaskInput['blocks'];
  readonly batch: UserBatch;
  /** Each user's row of the profiles. */
  readonly profileRows: Int32Array;
  readonly seen: SparseRows;
  readonly eligible: Uint8Array;
  /** Every item, scored by the logarithm of its popularity. */
  readonly popularity: ItemRanking;
  readonly searches: readonly SourceSearch[];
  readonly candidates: Proposals;
  /** Asks every source for lists. If a search server gave those of `content`, `round` says which of them to use. */
  propose(wanted: Wanted, round: Round): Proposals;
}

/**
 * A user's `candidates` are always the same, and every score is measured against theirs. `offers` are the lists
 * under a request's own filters and length, where the candidates cannot answer it.
 */
export type Round = 'candidates' | 'offers';

export function packRows(name: string, { offsets, columns }: SparseRows): Block {
  return { [`${name}Offsets`]: offsets, [`${name}Columns`]: columns };
}

export function unpackRows(block: Block, name: string): SparseRows {
  return { offsets: block[`${name}Offsets`], columns: block[`${name}Columns`] } as SparseRows;
}

export function openBatch(
  plan: Plan,
  blocks: TaskInput['blocks'],
  own: readonly CandidateSource[],
): BatchContext {
  const packed = blocks.batch;
  const { eligible, ...popularity } = blocks.catalogue as ItemRanking & { eligible: Uint8Array };
  const batch = {
    users: packed.users as Int32Array,
    factors: packed.factors as Float32Array,
    liked: unpackRows(packed, 'liked'),
    recent: unpackRows(packed, 'recent'),
  };
  const searches = plan.sources.map((name) => {
    const source = findSource(name, own);
    const search = source.open(blocks[`source-${name}`], batch, plan.settings);
    return own.includes(source) ? checked(name, search) : search;
  });
  const propose = (wanted: Wanted, round: Round): Proposals => {
    const fetched = { rows: packed[`${round}Rows`], scores: packed[`${round}Scores`] } as TopK;
    const tops = searches.map((search, source) =>
      plan.sources[source] === 'content' && fetched.rows ? fetched : search.top(wanted),
    );
    return { k: wanted.k, tops };
  };
  // The profiles end with a blank row, for a user whom the model never saw.
  const blankProfile = blocks.users.offsets.length - 2;
  const seen = unpackRows(packed, 'seen');
  const k = Math.min(plan.settings.candidates, eligible.length);
  return {
    ...{ plan, blocks, batch, seen, eligible, popularity, searches, propose },
    profileRows: batch.users.map((user) => (user < 0 ? blankProfile : user)),
    candidates: propose({ k, exclude: seen, allowed: eligible }, 'candidates'),
  };
}
