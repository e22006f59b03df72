import { closeSync, fstatSync, openSync } from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { formatCount } from '@halfstep/errors';
import { crc32 } from '@halfstep/kernel';
import { MB, readAt } from '@halfstep/resources';

export interface FileSeal {
  readonly bytes: number;
  readonly crc32: number;
  /** The CRC-32 of each page, as base64 of little-endian words. With it, a reader can check only what it reads. */
  readonly pages?: string;
}

const PAGE_BYTES = 64 * 1024;
/** A smaller file is read at once, and holds no descriptor. */
const MAX_HELD_BYTES = 4 * MB;
/** Checking a smaller file takes no time to speak of, so damage shows when it is opened. */
const MAX_CHECKED_AT_ONCE = 64 * MB;

const forgotten = new FinalizationRegistry<number>((fd) => closeSync(fd));

/** Works out a file's seal from its bytes in order. */
export class Sealer {
  #bytes = 0;
  #crc32 = 0;
  readonly #pages: number[] = [];

  add(chunk: Uint8Array): void {
    if (chunk.length === 0) return;
    this.#crc32 = crc32(chunk, this.#crc32);
    for (let at = 0, count; at < chunk.length; at += count, this.#bytes += count) {
      count = Math.min(PAGE_BYTES - (this.#bytes % PAGE_BYTES), chunk.length - at);
      const page = Math.floor(this.#bytes / PAGE_BYTES);
      this.#pages[page] = crc32(chunk.subarray(at, at + count), this.#pages[page] ?? 0);
    }
  }

  get seal(): Required<FileSeal> {
    const pages = Buffer.from(Uint32Array.from(this.#pages).buffer).toString('base64');
    return { bytes: this.#bytes, crc32: this.#crc32, pages };
  }
}

/** A file that is read in any order, and gives no byte that fails its seal. It outlives the file's name. */
export class SealedFile {
  readonly bytes: number;
  readonly #fd: number;
  readonly #damaged: (cause: string) => Error;
  readonly #checksums: Buffer;
  /** A byte for each page: 1 until it has passed. */
  readonly #unchecked: Uint8Array;
  #held: Uint8Array | undefined;

  private constructor(fd: number, seal: FileSeal, damaged: (cause: string) => Error) {
    this.bytes = seal.bytes;
    this.#fd = fd;
    this.#damaged = damaged;
    this.#checksums = Buffer.from(seal.pages ?? '', 'base64');
    this.#unchecked = new Uint8Array(Math.ceil(seal.bytes / PAGE_BYTES));
  }

  /** `damaged` is given the rest of a sentence about the file, such as "fails its checksum". */
  static async open(path: string, seal: FileSeal, damaged: (cause: string) => Error): Promise<SealedFile> {
    const fd = openSync(path, 'r');
    const file = new SealedFile(fd, seal, damaged);
    try {
      const { size } = fstatSync(fd);
      if (size !== seal.bytes)
        throw damaged(`has ${formatCount(size)} bytes where ${formatCount(seal.bytes)} were written`);
      if (size > MAX_CHECKED_AT_ONCE && file.#checksums.length === 4 * file.#unchecked.length)
        file.#unchecked.fill(1);
      else await file.#checkWhole(seal.crc32);
    } catch (error) {
      closeSync(fd);
      throw error;
    }
    if (file.#held) closeSync(fd);
    else forgotten.register(file, fd);
    return file;
  }

  read(position: number, into: ArrayBufferView): void {
    const end = position + into.byteLength;
    if (!(position >= 0 && end <= this.bytes)) throw this.#damaged('ends before its data does');
    if (this.#held)
      return new Uint8Array(into.buffer, into.byteOffset, end - position).set(
        this.#held.subarray(position, end),
      );
    readAt(this.#fd, position, into);
    for (let page = Math.floor(position / PAGE_BYTES); page * PAGE_BYTES < end; page++) {
      if (this.#unchecked[page] === 0) continue;
      const [first, count] = [page * PAGE_BYTES, Math.min(PAGE_BYTES, this.bytes - page * PAGE_BYTES)];
      const isWithin = first >= position && first + count <= end;
      const values = isWithin
        ? new Uint8Array(into.buffer, into.byteOffset + first - position, count)
        : new Uint8Array(count);
      if (!isWithin) readAt(this.#fd, first, values);
      if (crc32(values) !== this.#checksums.readUInt32LE(4 * page)) throw this.#damaged('fails its checksum');
      this.#unchecked[page] = 0;
    }
  }

  async #checkWhole(expected: number): Promise<void> {
    const buffer = new Uint8Array(Math.min(this.bytes, MAX_HELD_BYTES));
    let found = 0;
    for (let at = 0; at < this.bytes; at += buffer.length) {
      const chunk = buffer.subarray(0, this.bytes - at);
      readAt(this.#fd, at, chunk);
      found = crc32(chunk, found);
      await nextTurn();
    }
    if (found !== expected) throw this.#damaged('fails its checksum');
    if (buffer.length === this.bytes) this.#held = buffer;
  }
}
