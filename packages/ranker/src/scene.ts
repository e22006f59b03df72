import type { Block, TaskInput } from '@halfstep/executor';
import type { SparseRows, TopK } from '@halfstep/kernel';
import type { Proposals } from './pairs/pool.ts';
import type { ProfileLayout } from './profiles/encoder.ts';
import type { RankerSettings } from './settings.ts';
import { findSource } from './sources/built-in.ts';
import type { Chart } from './sources/charts.ts';
import { checked } from './sources/checked.ts';
import type { CandidateSource, SourceSearch, UserBatch, Wanted } from './sources/source.ts';

/** What the features of a model are made from. */
export interface Layout {
  readonly hasTime: boolean;
  /** The items' columns of text, categories and tags. */
  readonly content: readonly string[];
  readonly users: ProfileLayout;
  readonly items: ProfileLayout;
}

/** The parameters that every task has. */
export interface Plan {
  readonly sources: readonly string[];
  readonly settings: RankerSettings;
  readonly layout: Layout;
}

/** One batch of users with their sources open, on whichever thread works on it. */
export interface Scene {
  readonly plan: Plan;
  readonly blocks: TaskInput['blocks'];
  readonly batch: UserBatch;
  /** Each user's row of the profiles. */
  readonly profileRows: Int32Array;
  readonly seen: SparseRows;
  readonly eligible: Uint8Array;
  /** Every item, by log popularity. */
  readonly chart: Chart;
  readonly searches: readonly SourceSearch[];
  readonly candidates: Proposals;
  /** `round` names the lists that a search server gave for this question, if one is in use. */
  propose(wanted: Wanted, round: Round): Proposals;
}

export type Round = 'candidates' | 'offers';

export function packRows(name: string, { offsets, columns }: SparseRows): Block {
  return { [`${name}Offsets`]: offsets, [`${name}Columns`]: columns };
}

export function unpackRows(block: Block, name: string): SparseRows {
  return { offsets: block[`${name}Offsets`], columns: block[`${name}Columns`] } as SparseRows;
}

export function openScene(plan: Plan, blocks: TaskInput['blocks'], own: readonly CandidateSource[]): Scene {
  const packed = blocks.batch;
  const { eligible, ...chart } = blocks.catalogue as Chart & { eligible: Uint8Array };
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
  const stranger = blocks.users.offsets.length - 2;
  const seen = unpackRows(packed, 'seen');
  const k = Math.min(plan.settings.candidates, eligible.length);
  return {
    ...{ plan, blocks, batch, seen, eligible, chart, searches, propose },
    profileRows: batch.users.map((user) => (user < 0 ? stranger : user)),
    candidates: propose({ k, exclude: seen, allowed: eligible }, 'candidates'),
  };
}
