import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { HalfstepError, InputError, quoteValue } from '@halfstep/errors';
import type { ColdUser } from '@halfstep/serving';
import { StoredFormat, tryLock, type Unlock } from '@halfstep/storage';
import { z } from 'zod';
import { jobName } from '../job/job-schema.ts';
import { checkName, isRunId, namesIn, type Home } from '../records/home.ts';
import { readColdUsers, writeColdUsers } from './cold-users.ts';
import { VERSION, type Version } from './version.ts';

const LOCK_RETRY_MS = 250;

/** The last version in `history` is live, and a rollback drops it. `wereLive` has every kept version that ever was. */
const pointerSchema = z.object({ history: z.array(z.string()), wereLive: z.array(z.string()) });
type Pointer = z.output<typeof pointerSchema>;

const POINTER = new StoredFormat('halfstep-live', 1, pointerSchema);

/** The versions of one named job: `live.json`, and a folder for each that is whole once it has `version.json`. */
export class VersionStore {
  readonly name: string;
  readonly #folder: string;
  readonly #lock: string;

  constructor(home: Home, name: string) {
    this.name = checkName(name);
    this.#folder = join(home.models, name);
    this.#lock = join(home.locks, `job-${name}.lock`);
  }

  static namesIn(home: Home): string[] {
    return namesIn(home.models).filter((name) => jobName.safeParse(name).success);
  }

  get pointer(): Pointer {
    return POINTER.read(join(this.#folder, 'live.json')) ?? { history: [], wereLive: [] };
  }

  get live(): Version | undefined {
    const id = this.pointer.history.at(-1);
    return id === undefined ? undefined : this.find(id);
  }

  /** Newest first. */
  list(): Version[] {
    return this.#ids()
      .flatMap((id) => this.find(id) ?? [])
      .sort((left, right) => right.createdAt.localeCompare(left.createdAt));
  }

  find(id: string): Version | undefined {
    return VERSION.read(this.#path(id, 'version.json'));
  }

  /** A file in a version's folder, which is pruned with it. */
  fileOf(id: string, name: string): string {
    return this.#path(id, name);
  }

  modelFolder(id: string): string {
    return this.#path(id, 'model');
  }

  coldUsers(id: string): Iterable<ColdUser> | undefined {
    return readColdUsers(this.#path(id, 'cold-users.json'));
  }

  /** Whoever changes a job's versions holds this lock. With `onWait` the call waits for it, and without, it fails. */
  async lock(options: { onWait?: (message: string) => void; signal?: AbortSignal } = {}): Promise<Unlock> {
    const busy = `Another run, promotion or rollback of ${this.name} is under way`;
    for (let tries = 0; ; tries++) {
      options.signal?.throwIfAborted();
      const unlock = await tryLock(this.#lock);
      if (unlock) return unlock;
      if (!options.onWait)
        throw new HalfstepError(
          'JOB_BUSY',
          `${busy}. Wait for it, or find it with halfstep status and kill it.`,
        );
      if (tries === 0) options.onWait(`${busy}. This one starts when that ends.`);
      await delay(LOCK_RETRY_MS);
    }
  }

  /** Completes a version, whose model must already be in `modelFolder`. */
  async add(version: Version, cold: Iterable<ColdUser> | undefined): Promise<void> {
    if (cold) await writeColdUsers(this.#path(version.id, 'cold-users.json'), cold);
    VERSION.write(this.#path(version.id, 'version.json'), version);
  }

  makeLive(id: string, { isRollback = false } = {}): void {
    const { history, wereLive } = this.pointer;
    const isKept = (other: string): boolean => other !== id && this.find(other) !== undefined;
    POINTER.write(join(this.#folder, 'live.json'), {
      history: [...history.slice(0, isRollback ? -1 : undefined).filter(isKept), id],
      wereLive: [...wereLive.filter(isKept), id],
    });
  }

  /** The version that a rollback would make live. */
  previous(): Version | undefined {
    return this.pointer.history
      .slice(0, -1)
      .flatMap((id) => this.find(id) ?? [])
      .at(-1);
  }

  /** Keeps the newest, the live one and the one before it. What a crash left half-written goes too. */
  async prune(count: number): Promise<void> {
    const kept = [...this.list().slice(0, count), this.live, this.previous()].map((version) => version?.id);
    for (const id of this.#ids().filter((each) => !kept.includes(each))) {
      await rm(this.#path(id, 'version.json'), { force: true });
      await rm(this.#path(id, '.'), { recursive: true, force: true });
    }
  }

  #ids(): string[] {
    return namesIn(this.#folder).filter(isRunId);
  }

  #path(id: string, file: string): string {
    if (isRunId(id)) return join(this.#folder, id, file);
    throw new InputError(
      'BAD_RUN_ID',
      `${quoteValue(id)} is not a version's id. Ids look like 20240331-030000-1a2b3c.`,
    );
  }
}
