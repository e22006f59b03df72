import { type Need, totalBytes } from '../store/footprint.ts';

export interface Slot extends Need {
  readonly job: string;
  readonly offset: number;
}

interface Entry extends Slot {
  users: number;
  usedAt: number;
  /** It goes as soon as nothing uses it. */
  evicted: boolean;
}

/**
 * Deals out one fixed range of bytes to blocks and matrices. A buffer for each would not keep to a cap: shared
 * memory is freed only once every thread that saw it has collected its garbage.
 */
export class Cache {
  readonly capacity: number;
  /** By offset. */
  #entries: Entry[] = [];
  readonly #named = new Map<string, Entry>();
  #clock = 0;

  constructor(capacity: number) {
    this.capacity = capacity;
  }

  get usedBytes(): number {
    return totalBytes(this.#entries);
  }

  get jobs(): string[] {
    return [...new Set(this.#entries.map(({ job }) => job))];
  }

  /** A slot for each need, the same as before if it is still there; or undefined until others are released. */
  reserve(job: string, needs: readonly Need[]): Slot[] | undefined {
    const slots = this.#tryReserve(job, needs);
    if (slots || this.#entries.some(({ users }) => users > 0)) return slots;
    // What the task found cached may stand in the way of the rest.
    for (const entry of [...this.#entries]) this.#evict(entry);
    return this.#tryReserve(job, needs);
  }

  release(slots: readonly Slot[]): void {
    for (const entry of slots as Entry[]) if (--entry.users === 0 && entry.evicted) this.#evict(entry);
  }

  forget(job: string, key: string): void {
    const entry = this.#named.get(nameOf(job, key));
    if (entry) this.#evict(entry);
  }

  forgetJob(job: string): void {
    for (const entry of this.#entries.filter((held) => held.job === job)) this.#evict(entry);
  }

  #tryReserve(job: string, needs: readonly Need[]): Slot[] | undefined {
    const found = needs.map(({ key }) => (key === undefined ? undefined : this.#named.get(nameOf(job, key))));
    const held = found.filter((entry) => entry !== undefined);
    for (const entry of held) entry.users++;
    const missing = needs.filter((_, index) => !found[index]).sort((left, right) => right.bytes - left.bytes);
    if (totalBytes(missing) + totalBytes(this.#entries.filter(({ users }) => users > 0)) <= this.capacity) {
      for (const need of missing) {
        const entry = this.#allocate(job, need);
        if (!entry) break;
        found[needs.indexOf(need)] = entry;
        held.push(entry);
      }
    }
    if (held.length < needs.length) {
      this.release(held);
      return undefined;
    }
    this.#clock++;
    for (const entry of held) entry.usedAt = this.#clock;
    return found as Entry[];
  }

  #allocate(job: string, need: Need): Entry | undefined {
    let gap = this.#smallestGap(need.bytes);
    for (const unused of gap ? [] : this.#evictionOrder(job)) {
      this.#evict(unused);
      if ((gap = this.#smallestGap(need.bytes))) break;
    }
    if (!gap) return undefined;
    const entry = { ...need, job, offset: gap.offset, users: 1, usedAt: 0, evicted: need.key === undefined };
    this.#entries.splice(gap.index, 0, entry);
    if (need.key !== undefined) this.#named.set(nameOf(job, need.key), entry);
    return entry;
  }

  #smallestGap(bytes: number): { index: number; offset: number } | undefined {
    let best: { index: number; offset: number; size: number } | undefined;
    for (let index = 0, offset = 0; index <= this.#entries.length; index++) {
      const next = this.#entries.at(index);
      const size = (next?.offset ?? this.capacity) - offset;
      if (size >= bytes && (!best || size < best.size)) best = { index, offset, size };
      if (next) offset = next.offset + next.bytes;
    }
    return best;
  }

  /**
   * Blocks before matrices, and those of a job that holds more than this one first. Then the most recently used:
   * a fit reads its blocks in a cycle, where dropping the oldest would drop each just before its turn.
   */
  #evictionOrder(job: string): Entry[] {
    const shares = new Map<string, number>();
    for (const entry of this.#entries) shares.set(entry.job, (shares.get(entry.job) ?? 0) + entry.bytes);
    const priority = (entry: Entry): number =>
      2 * Number(entry.kind === 'matrix') + Number((shares.get(entry.job) ?? 0) <= (shares.get(job) ?? 0));
    return this.#entries
      .filter(({ users }) => users === 0)
      .sort((left, right) => priority(left) - priority(right) || right.usedAt - left.usedAt);
  }

  #evict(entry: Entry): void {
    if (!entry.evicted && entry.key !== undefined) this.#named.delete(nameOf(entry.job, entry.key));
    entry.evicted = true;
    if (entry.users === 0) this.#entries = this.#entries.filter((other) => other !== entry);
  }
}

function nameOf(job: string, key: string): string {
  return `${job}:${key}`;
}
