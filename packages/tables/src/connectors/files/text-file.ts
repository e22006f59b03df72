import { isAscii, isUtf8 } from 'node:buffer';
import { createReadStream } from 'node:fs';
import { pipeline } from 'node:stream';
import { TextDecoder } from 'node:util';
import { createGunzip } from 'node:zlib';
import {
  InputError,
  explainFileError,
  formatBytes,
  formatCount,
  messageOf,
  quoteValue,
} from '@halfstep/errors';
import { MB, memoryBudget } from '@halfstep/resources';
import type { SourceFile } from './source-files.ts';

const CHUNK_BYTES = 1 << 16;
const MAX_LINE_LENGTH = 1 << 28;
/** Text that is held whole is copied several times as it is joined and parsed. */
const BYTES_PER_HELD_CHARACTER = 32;
/** Tables of interactions shrink three to ten times under gzip. */
const ODD_EXPANSION = 50;
const ODD_EXPANDED_BYTES = 32 * MB;
const NAME_ENCODING =
  'Name its encoding with --encoding (such as windows-1251 or shift_jis), or save it as UTF-8.';

/** The most characters that can be held at once under the memory cap. */
export function longestHeldText(): number {
  return Math.floor(memoryBudget.room / BYTES_PER_HELD_CHARACTER);
}

/** A file's text, whatever its compression and encoding. */
export class TextFile {
  readonly file: SourceFile;
  readonly #signal: AbortSignal | undefined;
  /** Unknown for as long as the file has shown nothing but ASCII. */
  #encoding: string | undefined;
  #isGuessed = false;
  #expandedBytes = 0;
  hasByteOrderMark = false;
  /** How far into the file the latest reading has come. */
  bytesRead = 0;

  constructor(file: SourceFile, encoding: string | undefined, signal: AbortSignal | undefined) {
    this.file = file;
    this.#signal = signal;
    this.#encoding = encoding === undefined ? undefined : standardName(encoding);
  }

  get encoding(): string {
    return this.#encoding ?? 'utf-8';
  }

  get warnings(): string[] {
    const { name, bytes } = this.file;
    const warnings: string[] = [];
    if (this.#isGuessed) {
      warnings.push(
        `${name} is not UTF-8 and was read as windows-1252. If its letters look wrong, set --encoding.`,
      );
    }
    if (this.#expandedBytes >= Math.max(ODD_EXPANSION * bytes, ODD_EXPANDED_BYTES)) {
      warnings.push(
        `${name} is ${formatBytes(bytes)} and unpacks to ${formatBytes(this.#expandedBytes)}, ${formatCount(Math.round(this.#expandedBytes / bytes))} times as much. Check that it does not repeat the same rows.`,
      );
    }
    return warnings;
  }

  /** The start of the text, in whole lines. */
  async head(length: number): Promise<string> {
    let head = '';
    for await (const chunk of this.chunks()) if ((head += chunk).length >= length) break;
    return head;
  }

  /** The text without its byte-order mark, in pieces that end where lines do. */
  async *chunks(): AsyncGenerator<string> {
    const longest = Math.min(longestHeldText(), MAX_LINE_LENGTH);
    let rest = '';
    for await (const text of this.#decoded()) {
      // A carriage return at the very end may be half of a CRLF.
      const end = text.lastIndexOf('\n') + 1 || text.slice(0, -1).lastIndexOf('\r') + 1;
      if (end > 0) {
        yield rest + text.slice(0, end);
        rest = text.slice(end);
      } else if ((rest += text).length > longest) {
        throw new InputError(
          'LINE_TOO_LONG',
          `${this.file.name} has a line of over ${formatCount(longest)} characters. Save it with one row a line${longest < MAX_LINE_LENGTH ? ', or raise --memory' : ''}.`,
        );
      }
    }
    if (rest !== '') yield rest;
  }

  async *#decoded(): AsyncGenerator<string> {
    let decoder: TextDecoder | undefined;
    let held: Buffer = Buffer.alloc(0);
    let offset = 0;
    for await (const chunk of this.#bytesThenEnd()) {
      let bytes = held.length > 0 ? Buffer.concat([held, chunk]) : chunk;
      const isLast = chunk.length === 0;
      if (offset === 0 && !isLast) bytes = this.#readMark(bytes);
      const end = isLast || this.encoding !== 'utf-8' ? bytes.length : lastCharacterStart(bytes);
      [bytes, held] = [bytes.subarray(0, end), bytes.subarray(end)];
      if (this.#encoding === undefined && !isAscii(bytes)) this.#guess(bytes);
      if (this.encoding === 'utf-8') {
        if (!isUtf8(bytes)) throw this.#undecodable(bytes);
        yield bytes.toString();
      } else {
        decoder ??= new TextDecoder(this.encoding, { fatal: true });
        try {
          // `stream` is always set, since without it some Node versions decode windows-1252 as Latin-1.
          yield decoder.decode(bytes, { stream: true }) + (isLast ? decoder.decode() : '');
        } catch {
          throw this.#undecodable(bytes);
        }
      }
      offset += chunk.length;
    }
  }

  async *#bytesThenEnd(): AsyncGenerator<Buffer> {
    const { name, path, kind } = this.file;
    const raw = createReadStream(path, { highWaterMark: CHUNK_BYTES });
    const gunzip = kind === 'gzip' ? createGunzip({ chunkSize: CHUNK_BYTES }) : undefined;
    // Errors surface where the last stream is read, so the callback has nothing to do.
    const stream = gunzip ? pipeline(raw, gunzip, () => {}) : raw;
    this.#expandedBytes = 0;
    try {
      for await (const chunk of stream) {
        this.#signal?.throwIfAborted();
        this.#expandedBytes += (chunk as Buffer).length;
        this.bytesRead = gunzip?.bytesWritten ?? this.#expandedBytes;
        yield chunk as Buffer;
      }
    } catch (error) {
      if (!String((error as NodeJS.ErrnoException).code).startsWith('Z_')) {
        throw explainFileError(error, `read ${name}`);
      }
      throw new InputError(
        'DAMAGED_FILE',
        `${name} is a cut-off or damaged gzip file (${messageOf(error)}). Copy or export it again.`,
      );
    }
    yield Buffer.alloc(0);
  }

  /** Takes the encoding from a byte-order mark or from UTF-16's zero bytes, and drops the mark. */
  #readMark(bytes: Buffer): Buffer {
    const mark = /^(efbbbf|fffe|feff)/.exec(bytes.toString('hex', 0, 3))?.[0];
    if (mark) {
      this.hasByteOrderMark = true;
      this.#encoding = { fffe: 'utf-16le', feff: 'utf-16be' }[mark] ?? 'utf-8';
      return bytes.subarray(mark.length / 2);
    }
    const start = bytes.subarray(0, 512);
    if (this.#encoding !== undefined || !start.includes(0)) return bytes;
    // A stray zero byte or two in a value does not make a file binary.
    if (start.filter((byte) => byte < 9 || (byte > 13 && byte < 32)).length <= start.length / 50)
      return bytes;
    const [even, odd] = [0, 1].map(
      (side) => start.filter((byte, at) => byte === 0 && at % 2 === side).length,
    );
    if (Math.min(even, odd) * 10 > Math.max(even, odd) || (even + odd) * 8 < start.length) {
      throw new InputError(
        'UNSUPPORTED_FORMAT',
        `${this.file.name} is not text, Parquet or Arrow. Unpack it if it is an archive, or export the data as CSV.`,
      );
    }
    this.#encoding = odd > even ? 'utf-16le' : 'utf-16be';
    return bytes;
  }

  #guess(bytes: Buffer): void {
    this.#encoding = 'utf-8';
    if (isUtf8(bytes)) return;
    // Western text has accents singly or in pairs. Longer runs of high bytes suggest another script, and
    // UTF-8 sequences suggest mixed encodings, so neither is guessed to be windows-1252.
    if (/[\x80-\xff]{4}|[\xc2-\xc5][\x80-\xbf]|\xe2\x80/.test(bytes.toString('latin1'))) return;
    this.#encoding = 'windows-1252';
    this.#isGuessed = true;
  }

  #undecodable(bytes: Buffer): InputError {
    const lines = new TextDecoder(this.encoding).decode(bytes).split(/[\r\n]/);
    const line = lines.find((text) => text.includes('\ufffd'));
    return new InputError(
      'BAD_ENCODING',
      `${this.file.name} is not valid ${this.encoding}${line ? ` in the line ${quoteValue(line)}` : ''}. ${NAME_ENCODING}`,
    );
  }
}

function standardName(label: string): string {
  try {
    return new TextDecoder(label.replace(/^utf-?8-sig$/i, 'utf-8').replace(/^latin-1$/i, 'latin1')).encoding;
  } catch {
    throw new InputError(
      'BAD_OPTION',
      `The encoding ${quoteValue(label)} is unknown. Use a name such as utf-8, utf-16le, windows-1252 or shift_jis.`,
    );
  }
}

/** Where a UTF-8 character that may run on into the next chunk starts; the length if there is none. */
function lastCharacterStart(bytes: Buffer): number {
  for (let at = bytes.length - 1; at >= Math.max(bytes.length - 3, 0) && bytes[at] >= 0x80; at--) {
    if (bytes[at] >= 0xc0) return at;
  }
  return bytes.length;
}
