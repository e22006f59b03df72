import { createHash, randomBytes } from 'node:crypto';
import { constants } from 'node:fs';
import { access, mkdir, open, readdir, readlink, realpath, rename, rm, stat } from 'node:fs/promises';
import type { FileHandle } from 'node:fs/promises';
import { hostname } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { InputError } from '@halfstep/errors';

const HOST = createHash('sha256').update(hostname()).digest('hex').slice(0, 8);
const STAGED_NAME = /^\.halfstep-([0-9a-f]{8})-(\d+)-[0-9a-f]{8}\.partial$/;
const ABANDONED_AFTER_MS = 24 * 60 * 60 * 1000;

function unlessMissing(error: NodeJS.ErrnoException): undefined {
  if (error.code !== 'ENOENT') throw error;
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

/** Another host's processes cannot be seen from here, so only age shows that its files are abandoned. */
async function removeLeftovers(folder: string): Promise<void> {
  const removals = (await readdir(folder)).map(async (name) => {
    const [, host, pid] = STAGED_NAME.exec(name) ?? [];
    if (host === undefined) return;
    const path = join(folder, name);
    const isOld = Date.now() - (await stat(path)).mtimeMs > ABANDONED_AFTER_MS;
    if (isOld || (host === HOST && !isRunning(Number(pid)))) await rm(path, { recursive: true });
  });
  // A leftover may be another user's, or removed by another publisher just now.
  await Promise.allSettled(removals);
}

/** A fresh hidden path beside `target`, to be renamed onto it. Clears those that killed runs left there. */
export async function stagingPath(target: string): Promise<string> {
  const folder = dirname(target);
  await mkdir(folder, { recursive: true });
  await removeLeftovers(folder);
  return join(folder, `.halfstep-${HOST}-${process.pid}-${randomBytes(4).toString('hex')}.partial`);
}

/** The file that `path` stands for, so that a link keeps pointing at the published set. */
async function followLinks(path: string): Promise<string> {
  const real = await realpath(path).catch(unlessMissing);
  if (real !== undefined) return real;
  const link = await readlink(path).catch(unlessMissing);
  return link === undefined ? resolve(path) : followLinks(resolve(await realpath(dirname(path)), link));
}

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

/** A file written beside its destination and renamed onto it. */
export class StagedFile {
  readonly #target: string;
  readonly #path: string;
  readonly #handle: FileHandle;
  readonly #mode: number | undefined;

  private constructor(target: string, path: string, handle: FileHandle, mode: number | undefined) {
    this.#target = target;
    this.#path = path;
    this.#handle = handle;
    this.#mode = mode;
  }

  static async create(destination: string): Promise<StagedFile> {
    const { target, mode } = await checkReplaceable(destination);
    const path = await stagingPath(target);
    return new StagedFile(target, path, await open(path, 'wx', mode), mode);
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
    await rename(this.#path, this.#target);
  }

  async close(): Promise<void> {
    await this.#handle.close().finally(() => rm(this.#path, { force: true }));
  }
}
