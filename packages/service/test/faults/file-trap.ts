import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { vi } from 'vitest';

/** The `nth` rename to a path, or write of a text, that matches. */
export interface FileCall {
  call: 'renameSync' | 'writeFileSync';
  pattern: string;
  nth?: number;
}

/** The test's end of preload.mjs. */
export class FileTrap {
  readonly env: Record<string, string>;

  constructor(readonly folder: string) {
    const preload = new URL('preload.mjs', import.meta.url).href;
    this.env = { FAULTS_FOLDER: folder, NODE_OPTIONS: `--import ${preload}` };
    this.reset();
  }

  reset() {
    mkdirSync(this.folder, { recursive: true });
    for (const name of ['trap', 'reached', 'verdict', 'pids'])
      rmSync(join(this.folder, name), { force: true });
  }

  /** Resolves once a process is held at the call. */
  async hold(call: FileCall) {
    this.#write('trap', JSON.stringify(call));
    await vi.waitUntil(() => existsSync(join(this.folder, 'reached')), { timeout: 90_000, interval: 10 });
  }

  release(verdict: 'go' | 'fail' | 'lose reply') {
    this.#write('verdict', verdict);
  }

  /** Makes the writes of small files under `folder` fail as they would on a full disk. */
  fillDisk(folder: string) {
    this.#write('full', folder);
  }

  freeDisk() {
    rmSync(join(this.folder, 'full'), { force: true });
  }

  /** The process that started last, which is the one that publishes. */
  get worker() {
    return Number(readFileSync(join(this.folder, 'pids'), 'utf8').trim().split('\n').at(-1));
  }

  #write(name: string, text: string) {
    writeFileSync(join(this.folder, 'next'), text);
    renameSync(join(this.folder, 'next'), join(this.folder, name));
  }
}
