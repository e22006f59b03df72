import { type Need, totalBytes } from '../store/footprint.ts';

export interface Slot extends Need {
  readonly job: string;
  readonly offset: number;
}

interface Entry extends Slot {
  users: number;
  usedAt: number;
  /** No new task can find an evicted entry, and its bytes are freed when its last user releases it. */
  evicted: boolean;
}

/**
 * Allocates blocks and matrices within one fixed range of bytes. Separate buffers could exceed the memory
 * cap, since shared memory is freed only once every thread that saw it has collected its garbage.
 */
export class Cache {
  readonly capacity: number;
  /** Sorted by offset. */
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

  /** Returns a slot for each need, reusing cached ones, or undefined if running tasks leave no room. */
  reserve(job: string, needs: readonly Need[]): Slot[] | undefined {
    const slots = this.#tryReserve(job, needs);
    if (slots || this.#entries.some(({ users }) => users > 0)) return slots;
    // The task's own cached entries may split the free space, so empty the idle cache and try again.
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
   * Evicts blocks before matrices, and first those of jobs that hold more than `job`. Then the most recently
   * used go: jobs read their blocks in a cycle, so evicting the oldest would drop each just before its turn.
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
