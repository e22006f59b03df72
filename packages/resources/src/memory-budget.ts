import { formatBytes, InputError } from '@halfstep/errors';
import { collectGarbage } from './garbage.ts';
import { machineBytes, MB, sizeFlag } from './memory-cap.ts';

/** Data that stays in memory only while there is room. */
export interface Resident {
  /** What evicting it would free just now: 0 while it is in use. */
  readonly bytes: number;
  /** What costs least to lose goes first: a spare or a copy, then an array's page, a block, and a matrix. */
  readonly worth: (typeof WORTH)[keyof typeof WORTH];
  /** Moves it to disk, or lets it go. */
  evict(): void;
}

export const WORTH = { copy: 0, page: 1, block: 2, matrix: 3 } as const;

/** Memory that is promised to someone and may not show in the process's size yet. */
export interface Claim {
  /** Gives back so many bytes, by default all that are left. */
  release(bytes?: number): void;
}

/** Node and its libraries, before any data. */
const BASE_BYTES = 144 * MB;
const LEAST_ROOM_BYTES = 32 * MB;
/** Dropped data is collected in lots of this size even when memory is plentiful. */
export const GARBAGE_BYTES = 512 * MB;
/** In bytes a millisecond. */
const FASTEST_GROWTH = 16 * MB;
const OLDEST_READING_MS = 50;

/**
 * Keeps the process under its cap. Plans follow `room` and `workRoom`, which depend on the cap alone. What stays
 * in memory follows the measured size of the process, which also counts whatever else it holds.
 */
export class MemoryBudget {
  cap: number;
  /** The cap is one of so many equal shares of --memory, so a remedy must ask for that many times the need. */
  shares = 1;
  /** Each makes other threads collect their garbage. Shared memory is freed only once all that saw it have. */
  readonly collectors = new Set<(isTight: boolean) => Promise<unknown>>();
  readonly #residents = new Set<Resident>();
  #claimedBytes = 0;
  #droppedBytes = 0;
  #sizeAfterCollection = 0;
  #measured = { bytes: 0, at: -Infinity };

  constructor(cap: number) {
    this.cap = cap;
  }

  /** The most that data can take at once. */
  get room(): number {
    return roomUnder(this.cap);
  }

  /** The part of `room` that is kept free for the tasks and batches under way. */
  get workRoom(): number {
    return Math.min(this.room / 4, 1024 * MB);
  }

  /** Refuses data that must be in memory at once and cannot. `remedy` is a clause such as "lower rank". */
  require(bytes: number, subject: string, remedy?: string): void {
    if (bytes <= this.room) return;
    const cap = capFor(bytes);
    const whole = cap * this.shares;
    const more = whole <= machineBytes() ? `Raise --memory to ${sizeFlag(whole)}` : 'Use a larger machine';
    const origin = this.shares > 1 ? `, one of the driver's ${this.shares} shares` : '';
    throw new InputError(
      'TOO_LARGE',
      `${subject} needs about ${formatBytes(cap)} of memory, and the cap is ${formatBytes(this.cap)}${origin}. ${more}${remedy ? `, or ${remedy}` : ''}.`,
    );
  }

  /** Whether data that is in memory already may stay there, beside `incoming` more bytes. */
  hasRoom(incoming = 0): boolean {
    // A collection only for the sake of keeping more must free enough to be worth its time.
    this.tidy(this.#droppedBytes >= this.workRoom ? incoming + this.workRoom : undefined);
    return this.#excess(incoming + this.workRoom) <= 0;
  }

  keep(resident: Resident): void {
    this.#residents.add(resident);
  }

  /** Call when a resident's memory is let go. */
  drop(resident: Resident, isGarbage = true): void {
    if (this.#residents.delete(resident) && isGarbage) this.noteGarbage(resident.bytes);
  }

  noteGarbage(bytes: number): void {
    this.#droppedBytes += bytes;
  }

  /** Evicts what it must to make room, and then promises the bytes whether or not that was enough. */
  async claim(bytes: number): Promise<Claim> {
    await this.#makeRoom(bytes, false);
    return this.#promise(bytes);
  }

  /** As `claim`, for what has another place to go. Gives nothing, and evicts nothing, if it cannot fit. */
  async tryClaim(bytes: number): Promise<Claim | undefined> {
    const wanted = bytes + this.workRoom;
    return wanted <= this.room && (await this.#makeRoom(wanted, true)) ? this.#promise(bytes) : undefined;
  }

  /** Makes room for what this thread is about to allocate and fill. */
  clearFor(bytes: number): void {
    this.tidy(bytes);
    if (this.#evict(this.#excess(bytes))) void this.#collect();
  }

  /** Collects garbage if that is due. It is cheap enough to call for every batch of a loop. */
  tidy(incoming = this.workRoom / 2): void {
    if (this.#isCollectionDue(incoming)) void this.#collect();
  }

  async #makeRoom(bytes: number, isOptional: boolean): Promise<boolean> {
    if (this.#isCollectionDue(bytes)) await this.#collect();
    const excess = this.#excess(bytes);
    if (excess <= 0) return true;
    if (isOptional && excess > [...this.#residents].reduce((sum, each) => sum + each.bytes, 0)) return false;
    if (this.#evict(excess)) await this.#collect();
    return this.#excess(bytes) <= (isOptional ? this.workRoom / 2 : 0);
  }

  #promise(bytes: number): Claim {
    let left = bytes;
    this.#claimedBytes += bytes;
    return {
      release: (part = left) => {
        this.#claimedBytes -= Math.min(part, left);
        left -= Math.min(part, left);
      },
    };
  }

  #excess(incoming: number): number {
    return this.#size() + this.#claimedBytes + incoming - (this.cap - slackUnder(this.cap));
  }

  /** Asking the system takes a while, so a reading stands for as long as the process could not have reached the cap. */
  #size(): number {
    const [now, { bytes, at }] = [performance.now(), this.#measured];
    if (now - at > Math.min(Math.max((this.cap / 2 - bytes) / FASTEST_GROWTH, 1), OLDEST_READING_MS))
      return this.#measure();
    return bytes;
  }

  #measure(): number {
    this.#measured = { bytes: process.memoryUsage.rss(), at: performance.now() };
    return this.#measured.bytes;
  }

  /** A process that is full of live data must not collect at every step, so some garbage must be likely. */
  #isCollectionDue(incoming: number): boolean {
    if (this.#droppedBytes >= GARBAGE_BYTES) return true;
    const grown = this.#size() - this.#sizeAfterCollection;
    if (this.#size() > this.cap / 2 && grown >= this.workRoom / 2 + LEAST_ROOM_BYTES) return true;
    if (this.#excess(incoming) <= 0) return false;
    return Math.max(grown, this.#droppedBytes) >= slackUnder(this.cap) / 4;
  }

  async #collect(): Promise<void> {
    this.#droppedBytes = 0;
    const isTight = this.#size() > this.cap / 2;
    const others = [...this.collectors].map((collect) => collect(isTight));
    collectGarbage(isTight);
    this.#sizeAfterCollection = this.#measure();
    await Promise.all(others);
    this.#sizeAfterCollection = Math.min(this.#sizeAfterCollection, this.#measure());
  }

  /**
   * Among equals the newest go first. Data is read in cycles, so evicting the oldest would drop each just before
   * its turn. A little more than the excess goes, as each round costs a collection.
   */
  #evict(excess: number): boolean {
    if (excess <= 0) return false;
    let freed = 0;
    for (const resident of [...this.#residents].reverse().sort((left, right) => left.worth - right.worth)) {
      const isEnough = freed >= excess + (resident.worth === WORTH.matrix ? 0 : this.workRoom / 8);
      if (isEnough) break;
      const { bytes } = resident;
      if (bytes === 0) continue;
      resident.evict();
      this.#residents.delete(resident);
      freed += bytes;
    }
    return freed > 0;
  }
}

/** Left over for the garbage and small buffers that nobody counts. */
function slackUnder(cap: number): number {
  return Math.min(Math.max(cap / 8, 48 * MB), 768 * MB);
}

function roomUnder(cap: number): number {
  return Math.max(cap - BASE_BYTES - slackUnder(cap), LEAST_ROOM_BYTES);
}

/** The least cap, in whole megabytes, whose room holds so many bytes. */
export function capFor(bytes: number): number {
  let cap = MB * Math.ceil((bytes + BASE_BYTES) / MB);
  while (roomUnder(cap) < bytes) cap += MB * Math.ceil((bytes - roomUnder(cap)) / MB);
  return cap;
}
