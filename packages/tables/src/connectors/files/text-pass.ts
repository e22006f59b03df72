import { MB, memoryBudget, requireDisk } from '@halfstep/resources';
import { paced, type OnProgress } from '../../progress.ts';
import type { ScratchCsv } from '../../read/scratch-csv.ts';
import type { Workspace } from '../../workspace.ts';
import type { TextFile } from './text-file.ts';

/** A copy's final size is first projected when it has this size, and again each time that it has doubled. */
const FIRST_CHECK_BYTES = 8 * MB;

/** One reading of a source's files, in order. It reports progress, and stops early a copy that cannot fit. */
export class TextPass {
  readonly #workspace: Workspace;
  readonly #name: string;
  readonly #report: OnProgress;
  readonly #bytesBefore = new Map<TextFile, number>();
  #totalBytes = 0;
  #nextCheckBytes = FIRST_CHECK_BYTES;

  constructor(workspace: Workspace, name: string, texts: readonly TextFile[]) {
    this.#workspace = workspace;
    this.#name = name;
    this.#report = paced(workspace.onProgress);
    for (const text of texts) {
      this.#bytesBefore.set(text, this.#totalBytes);
      this.#totalBytes += text.file.bytes;
    }
  }

  /** Call after each chunk of `text`, with the copy that its rows go to, if there is one. */
  async advance(text: TextFile, copy?: ScratchCsv): Promise<void> {
    const done = (this.#bytesBefore.get(text) ?? 0) + text.bytesRead;
    this.#report(done, this.#totalBytes);
    memoryBudget.tidy();
    if (!copy?.isFull) return;
    await copy.flush();
    if (copy.writtenBytes < this.#nextCheckBytes) return;
    this.#nextCheckBytes = 2 * copy.writtenBytes;
    requireDisk(
      copy.writtenBytes * (this.#totalBytes / done - 1),
      `${text.file.kind === 'gzip' ? 'Unpacking' : 'A plain copy of'} ${this.#name}`,
      { path: this.#workspace.scratchFolder, remedy: 'Free some space, or point --home at a larger disk' },
    );
  }
}
