import { existsSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError, isDamage, messageOf, quoteValue } from '@halfstep/errors';
import type { ColdUser } from '@halfstep/serving';
import { jobName } from '../job/job-schema.ts';
import { checkName, Home, isRunId, namesIn } from '../records/home.ts';
import { COLD_USERS } from './cold-users.ts';
import { Journal } from './journal.ts';
import { NameLock } from './name-lock.ts';
import { NEVER_LIVE, POINTER, type Pointer } from './pointer.ts';
import { unlessUnreadable } from './unreadable.ts';
import { VERSION, type Version } from './version.ts';

export function wasRejected({ gates }: Pick<Version, 'gates'>): boolean {
  return gates.some(({ passed }) => !passed);
}

/**
 * The versions of one named job: `live.json`, and a folder for each that is whole once it has `version.json`.
 * Only `pointer`, `find` and `get` fail on a file that cannot be read. The rest pass over it, and `problems` names it.
 */
export class VersionStore {
  readonly home: Home;
  readonly name: string;
  readonly journal: Journal;
  readonly lock: NameLock;
  readonly #folder: string;

  constructor(home: Home, name: string) {
    this.home = home;
    this.name = checkName(name);
    this.#folder = join(home.models, name);
    this.journal = new Journal(this.#folder);
    this.lock = new NameLock(home, name);
  }

  static namesIn(home: Home): string[] {
    return namesIn(home.models).filter((name) => jobName.safeParse(name).success);
  }

  /** In place of a damaged `live.json` stands the copy that the last release kept of it. */
  get pointer(): Pointer {
    try {
      return POINTER.read(this.journal.pointerPath) ?? NEVER_LIVE;
    } catch (error) {
      const copy = isDamage(error) && this.journal.last()?.pointer;
      if (copy) return copy;
      throw error;
    }
  }

  /** Undefined when it cannot be told which version is live. */
  get knownPointer(): Pointer | undefined {
    return unlessUnreadable(() => this.pointer);
  }

  get liveId(): string | undefined {
    return this.knownPointer?.history.at(-1);
  }

  get live(): Version | undefined {
    return this.readable(this.liveId);
  }

  /** Newest first. */
  list(): Version[] {
    return this.#ids()
      .flatMap((id) => this.readable(id) ?? [])
      .sort((left, right) => right.createdAt.localeCompare(left.createdAt));
  }

  find(id: string): Version | undefined {
    return VERSION.read(this.fileOf(id, 'version.json'));
  }

  get(id: string): Version {
    const version = this.find(id);
    if (version) return version;
    throw new InputError(
      'UNKNOWN_VERSION',
      `${this.name} has no version ${quoteValue(id)}. ${this.seeVersions}`,
    );
  }

  readable(id: string | undefined): Version | undefined {
    return id === undefined ? undefined : unlessUnreadable(() => this.find(id));
  }

  /** Whether the version is kept, even if it cannot be read. */
  has(id: string): boolean {
    return isRunId(id) && existsSync(this.fileOf(id, 'version.json'));
  }

  /** A file in a version's folder, which is pruned with it. */
  fileOf(id: string, name: string): string {
    if (isRunId(id)) return join(this.#folder, id, name);
    throw new InputError(
      'BAD_RUN_ID',
      `${quoteValue(id)} is not a version's id. Ids look like 20240331-030000-1a2b3c.`,
    );
  }

  /** `lists` names a folder in the version's, for lists that were given to it. */
  listsFolder(id: string, lists = '.'): string {
    return this.fileOf(id, lists);
  }

  modelFolder(id: string): string {
    return this.fileOf(id, 'model');
  }

  coldUsers(id: string): Iterable<ColdUser> | undefined {
    return COLD_USERS.read(this.fileOf(id, 'cold-users.json'));
  }

  /** Completes a version, whose model must already be in `modelFolder`. */
  async add(version: Version, cold: Iterable<ColdUser> | undefined): Promise<void> {
    if (cold) await COLD_USERS.write(this.fileOf(version.id, 'cold-users.json'), cold);
    VERSION.write(this.fileOf(version.id, 'version.json'), version);
  }

  /**
   * The version that a rollback would make live. While a change is unfinished, a rollback undoes that change,
   * unless it is a rollback itself, which is then finished.
   */
  previous(): Version | undefined {
    const cut = this.journal.open();
    if (cut) return this.readable(cut.action === 'rollback' ? cut.version : this.liveId);
    return this.#beforeLive();
  }

  /** The command that makes a version live, as it can be typed where this process runs. */
  promoteCommand(id: string): string {
    const { folder } = this.home;
    const quoted = /^[\w./-]+$/.test(folder) ? folder : `'${folder.replaceAll("'", "'\\''")}'`;
    return `halfstep models promote ${this.name} ${id}${folder === new Home().folder ? '' : ` --home ${quoted}`}`;
  }

  /** The remedy for a version that is not there. */
  get seeVersions(): string {
    return `See its versions with halfstep models show ${this.name}.`;
  }

  /** Each file that cannot be read, with its remedy. */
  problems(): string[] {
    const { journal } = this;
    const problems: string[] = [];
    const note = (path: string, remedy: () => string) => (error: unknown) =>
      void problems.push(isDamage(error) ? `${path} is damaged. ${remedy()}` : messageOf(error));
    const rewrite = (): string => `To write it anew, run: ${this.promoteCommand(this.liveId ?? 'VERSION')}`;
    const meanwhile = (): string =>
      this.knownPointer ? 'A copy of it is read in its place.' : 'Which version is live is unknown.';
    const unknown = 'A release may be unfinished, so which version each destination holds is unknown.';
    unlessUnreadable(
      () => POINTER.read(journal.pointerPath),
      note(journal.pointerPath, () => `${meanwhile()} ${rewrite()}`),
    );
    journal.open(note(journal.path, () => `${unknown} ${rewrite()}`));
    journal.last(note(journal.lastPath, rewrite));
    for (const id of this.#ids()) {
      const remedy = `Restore it, or remove it to give up version ${id}.`;
      unlessUnreadable(
        () => this.find(id),
        note(this.fileOf(id, 'version.json'), () => remedy),
      );
    }
    return problems;
  }

  /** Refuses to go on where a release would write over a file that is unreadable, but not damaged. */
  checkReplaceable(): void {
    const refuse = (error: unknown): void => {
      if (!isDamage(error)) throw error;
    };
    unlessUnreadable(() => POINTER.read(this.journal.pointerPath), refuse);
    this.journal.open(refuse);
    this.journal.last(refuse);
  }

  /**
   * Keeps the newest `count` good versions and as many rejected ones. It also keeps the live one, the one before
   * it, those of an unfinished release, and any that it cannot read. What a crash left half-written goes.
   */
  async prune(count: number): Promise<void> {
    const { history, wereLive } = this.pointer;
    const versions = this.list();
    const isGood = (version: Version): boolean => !wasRejected(version) || wereLive.includes(version.id);
    const newest = (some: Version[]): string[] => some.slice(0, count).map(({ id }) => id);
    const cut = this.journal.open();
    const kept = new Set([
      ...newest(versions.filter(isGood)),
      ...newest(versions.filter((version) => !isGood(version))),
      ...[history.at(-1), this.#beforeLive()?.id, cut?.version],
      ...(cut?.swaps.map(({ versionBefore }) => versionBefore) ?? []),
    ]);
    const isUnreadable = (id: string): boolean => this.has(id) && !versions.some((each) => each.id === id);
    for (const id of this.#ids().filter((each) => !kept.has(each) && !isUnreadable(each))) {
      await rm(this.fileOf(id, 'version.json'), { force: true });
      await rm(this.fileOf(id, '.'), { recursive: true, force: true });
    }
  }

  #beforeLive(): Version | undefined {
    return this.readable(this.knownPointer?.history.slice(0, -1).findLast((id) => this.readable(id)));
  }

  #ids(): string[] {
    return namesIn(this.#folder).filter(isRunId);
  }
}
