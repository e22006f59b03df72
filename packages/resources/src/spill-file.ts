import { closeSync, ftruncateSync, openSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { explainScratchError } from './disk.ts';
import { writeAt } from './file-io.ts';
import { MB } from './memory-cap.ts';
import { spillFolder } from './scratch.ts';

/** A file gives its space back only once all its data is released, and each takes a descriptor. */
const FILE_BYTES = 256 * MB;
const PADDING = new Uint8Array(8);
let fileCount = 0;

/** An open scratch file. It is closed and removed when its last user releases it. */
export class SpillFile {
  readonly fd: number;
  readonly folder: string;
  readonly #path: string;
  #users = 1;

  /** Bytes that are never written read as zeros, and take no space. */
  constructor(purpose: string, bytes = 0) {
    this.#path = join(spillFolder(), `${purpose.replace(/\W/g, '_')}-${++fileCount}`);
    this.folder = dirname(this.#path);
    try {
      this.fd = openSync(this.#path, 'wx+', 0o600);
    } catch (error) {
      throw explainScratchError(error, this.folder);
    }
    try {
      ftruncateSync(this.fd, bytes);
    } catch (error) {
      this.release();
      throw explainScratchError(error, this.folder);
    }
  }

  get isOpen(): boolean {
    return this.#users > 0;
  }

  write(position: number, ...from: ArrayBufferView[]): void {
    try {
      writeAt(this.fd, position, ...from);
    } catch (error) {
      throw explainScratchError(error, this.folder);
    }
  }

  retain(): void {
    this.#users++;
  }

  release(): void {
    if (--this.#users > 0) return;
    closeSync(this.fd);
    rmSync(this.#path, { force: true });
  }
}

/** Where some data starts in a file. Its holder must release the file. */
export interface Extent {
  readonly file: SpillFile;
  readonly position: number;
}

/** Appends data that is likely to be released together to a series of files. */
export class SpillWriter {
  readonly #purpose: string;
  #file: SpillFile | undefined;
  #end = 0;

  constructor(purpose: string) {
    this.#purpose = purpose;
  }

  /** Sets a stretch aside. What is not written of it takes no space. */
  reserve(bytes: number): Extent {
    if (this.#file?.isOpen && this.#end < FILE_BYTES) this.#file.retain();
    else [this.#file, this.#end] = [new SpillFile(this.#purpose), 0];
    const extent = { file: this.#file, position: this.#end };
    this.#end += paddedBytes(bytes);
    return extent;
  }

  append(arrays: readonly ArrayBufferView[]): Extent {
    const extent = this.reserve(arrays.reduce((sum, { byteLength }) => sum + paddedBytes(byteLength), 0));
    try {
      extent.file.write(extent.position, ...withPadding(arrays));
    } catch (error) {
      extent.file.release();
      throw error;
    }
    return extent;
  }
}

/** On disk, arrays lie end to end, each padded to a multiple of 8 bytes. */
export function withPadding(arrays: readonly ArrayBufferView[]): ArrayBufferView[] {
  return arrays.flatMap((array) => [
    array,
    PADDING.subarray(0, paddedBytes(array.byteLength) - array.byteLength),
  ]);
}

export function paddedBytes(bytes: number): number {
  return Math.ceil(bytes / 8) * 8;
}
