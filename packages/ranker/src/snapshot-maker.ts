import type { Session } from '@halfstep/executor';
import type { Stage } from '@halfstep/features';
import type { EncodedInteractions } from '@halfstep/interactions';
import { countItems, historyAmong, type FactorModel, type Vocabulary } from '@halfstep/model';
import type { Side } from '@halfstep/tables';
import { agesOf, latestTime } from './history.ts';
import { eligibleItems, profileAsOf, type Profile } from './profiles/as-of.ts';
import { emptyProfile, ProfileEncoder, type EncodedProfile } from './profiles/encoder.ts';
import type { ProfileTable } from './profiles/read-profile.ts';
import { contentColumns, textBlocks, type TextBlocks } from './profiles/texts.ts';
import type { RankerSettings } from './settings.ts';
import type { Snapshot } from './snapshot.ts';

export interface SnapshotInputs {
  readonly settings: RankerSettings;
  readonly sources: readonly string[];
  readonly catalogue: Vocabulary;
  readonly tables: Partial<Record<Side, ProfileTable>>;
  readonly stages?: Partial<Record<Side, readonly Stage[]>>;
  readonly session?: Session;
  readonly signal?: AbortSignal;
}

/** A snapshot, with what was learned of the profile tables while making it. */
export interface SnapshotResult {
  readonly snapshot: Snapshot;
  /** A byte for each user: 0 if `users.where` rules out learning from them. */
  readonly trainableUsers: Uint8Array;
  /** How many have rows but no profile, and how many `where` ruled out. */
  readonly counts: Partial<Record<Side, { readonly unlisted: number; readonly ruledOut: number }>>;
}

/** Takes snapshots whose features agree: vocabularies and scales are those of the first, the earliest. */
export class SnapshotMaker {
  readonly #inputs: SnapshotInputs;
  readonly #encoders: Partial<Record<Side, ProfileEncoder>> = {};
  #itemTexts: TextBlocks | undefined;

  constructor(inputs: SnapshotInputs) {
    this.#inputs = inputs;
  }

  /** `rows` are those that `als` was fitted on, and no other row is looked at. */
  async take(als: FactorModel, rows: EncodedInteractions): Promise<SnapshotResult> {
    const { settings, sources, catalogue, tables, session, signal } = this.#inputs;
    const itemCounts = countItems(historyAmong(als, catalogue), catalogue.ids.size);
    const latest = latestTime(rows);
    const moment = { cutoff: latest === undefined ? undefined : latest / 1000, signal };
    const sides = {
      users: { ...moment, ids: als.users.ids, counts: als.history.lengths() },
      items: { ...moment, ids: catalogue.ids, counts: itemCounts },
    };
    const profiles = {
      users: tables.users && (await profileAsOf(tables.users, sides.users)),
      items: tables.items && (await profileAsOf(tables.items, sides.items)),
    };
    const users = await this.#encode('users', profiles.users, als.users.ids.size);
    const items = await this.#encode('items', profiles.items, catalogue.ids.size);

    const content = tables.items ? contentColumns(tables.items.roles) : [];
    const eligible = eligibleItems(itemCounts, profiles.items, content.length > 0);
    const ages = latest === undefined ? undefined : await agesOf(als.history, rows, latest, session);
    const layout = { hasTime: ages !== undefined, content, users: users.layout, items: items.layout };
    const known = { eligible, ...(ages && { ages }) };
    const blocks = { known, users: users.block, items: items.block, ...(await this.#texts(profiles)) };
    const counts: SnapshotResult['counts'] = {};
    for (const side of ['users', 'items'] as const) {
      const profile = profiles[side];
      if (!profile) continue;
      counts[side] = {
        unlisted: profile.listed.filter((isListed, row) => !isListed && sides[side].counts[row] > 0).length,
        ruledOut: profile.passes.filter((passes) => !passes).length,
      };
    }
    return {
      snapshot: { plan: { sources, settings, layout }, als, catalogue, blocks },
      trainableUsers: profiles.users?.passes ?? new Uint8Array(als.users.ids.size).fill(1),
      counts,
    };
  }

  async #encode(side: Side, profile: Profile | undefined, idCount: number): Promise<EncodedProfile> {
    const { tables, stages, signal } = this.#inputs;
    const table = tables[side];
    if (!table || !profile) return emptyProfile(idCount);
    this.#encoders[side] ??= await ProfileEncoder.fit(table, profile.frame, stages?.[side] ?? [], { signal });
    return this.#encoders[side].encode(profile.frame, idCount, { signal });
  }

  async #texts(profiles: Partial<Record<Side, Profile>>): Promise<TextBlocks> {
    if (this.#itemTexts) return this.#itemTexts;
    const { tables, settings, signal } = this.#inputs;
    const [items, users] = (['items', 'users'] as const).map((side) => {
      const [table, profile] = [tables[side], profiles[side]];
      return table && profile && { frame: profile.frame, roles: table.roles };
    });
    const texts = await textBlocks(items, users, settings, signal);
    // The catalogue is the same at every cut-off. The users, and what SQL derives, may not be.
    if (!texts.words && !tables.items?.derive) this.#itemTexts = texts;
    return texts;
  }
}
