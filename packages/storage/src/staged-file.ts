import { constants } from 'node:fs';
import { access, open, stat, type FileHandle } from 'node:fs/promises';
import { dirname } from 'node:path';
import { InputError } from '@halfstep/errors';
import { followLinks, unlessMissing } from './links.ts';
import { Staged } from './staged.ts';

/** Returns the file to replace, with its permissions when it exists. */
export async function checkReplaceable(path: string): Promise<{ target: string; mode?: number }> {
  const target = await followLinks(path);
  const old = await stat(target).catch(unlessMissing);
  if (old && !old.isFile()) {
    const kind = old.isDirectory() ? 'a folder' : 'a device or a pipe';
    throw new InputError('BAD_PATH', `Cannot write ${path}: it is ${kind}. Choose another name.`);
  }
  let folder = dirname(target);
  while (!(await stat(folder).catch(unlessMissing))) folder = dirname(folder);
  await access(folder, constants.W_OK | constants.X_OK);
  return { target, mode: old && old.mode & 0o777 };
}

/** A staged file that is streamed to the disk. It keeps the permissions of the file that it replaces. */
export class StagedFile {
  readonly #staged: Staged;
  readonly #handle: FileHandle;
  readonly #mode: number | undefined;

  private constructor(staged: Staged, handle: FileHandle, mode: number | undefined) {
    this.#staged = staged;
    this.#handle = handle;
    this.#mode = mode;
  }

  static async create(destination: string): Promise<StagedFile> {
    const { target, mode } = await checkReplaceable(destination);
    const staged = new Staged(target);
    return new StagedFile(staged, await open(staged.path, 'wx', mode), mode);
  }

  /** Where the file is until `swap`. */
  get path(): string {
    return this.#staged.path;
  }

  /** The file that it replaces, with links followed. */
  get target(): string {
    return this.#staged.target;
  }

  async append(chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>): Promise<void> {
    for await (const chunk of chunks) await this.#handle.appendFile(chunk);
  }

  async finish(): Promise<void> {
    // The umask narrowed the mode given to open, which could lock the old file's readers out.
    if (this.#mode !== undefined) await this.#handle.chmod(this.#mode);
    await this.#handle.sync();
    await this.#handle.close();
  }

  async swap(): Promise<void> {
    this.#staged.swap();
    this.#staged.flush();
  }

  async close(): Promise<void> {
    await this.#handle.close().finally(() => this.#staged.discard());
  }
}
