import { closeSync, existsSync, openSync, readSync } from 'node:fs';
import { StringDecoder } from 'node:string_decoder';
import { explainFileError } from '@halfstep/errors';
import { StagedFile, StoredFormat } from '@halfstep/storage';
import { z } from 'zod';

const PIECE_LENGTH = 2 ** 18;
const TAIL = ']}';

/** A stored JSON object with one long list. With an entry on each line, it need never be held whole. */
export class ListFile<Entry> {
  readonly #head: string;
  readonly #parse: (path: string, text: string) => readonly Entry[];
  readonly #readWhole: (path: string) => readonly Entry[] | undefined;

  constructor(format: string, formatVersion: number, key: string, entry: z.ZodType<Entry>) {
    const stored = new StoredFormat(format, formatVersion, z.object({ [key]: z.array(entry) }));
    this.#head = `{"format":"${format}","formatVersion":${formatVersion},"${key}":[`;
    this.#parse = (path, text) => stored.parse(path, text)[key];
    this.#readWhole = (path) => stored.read(path)?.[key];
  }

  async write(path: string, entries: Iterable<Entry>): Promise<void> {
    try {
      const file = await StagedFile.create(path);
      try {
        await file.append(this.#pieces(entries));
        await file.finish();
        await file.swap();
      } finally {
        await file.close();
      }
    } catch (error) {
      throw explainFileError(error, `write ${path}`);
    }
  }

  /** Undefined when there is no such file. One in any other layout is read whole. */
  read(path: string): Iterable<Entry> | undefined {
    if (!existsSync(path)) return undefined;
    const [first] = linesOf(path);
    return first === this.#head ? { [Symbol.iterator]: () => this.#entries(path) } : this.#readWhole(path);
  }

  *#pieces(entries: Iterable<Entry>): Generator<Uint8Array> {
    let [text, separator] = [this.#head, '\n'];
    for (const entry of entries) {
      [text, separator] = [text + separator + JSON.stringify(entry), ',\n'];
      if (text.length < PIECE_LENGTH) continue;
      yield Buffer.from(text);
      text = '';
    }
    yield Buffer.from(`${text}\n${TAIL}\n`);
  }

  *#entries(path: string): Generator<Entry> {
    let isWhole = false;
    for (const line of linesOf(path)) {
      isWhole = line === TAIL;
      if (line !== this.#head && !isWhole)
        yield* this.#parse(path, this.#head + line.replace(/,$/, '') + TAIL);
    }
    if (!isWhole) this.#parse(path, this.#head);
  }
}

function* linesOf(path: string): Generator<string> {
  const [fd, buffer, decoder] = [openSync(path, 'r'), Buffer.alloc(PIECE_LENGTH), new StringDecoder()];
  try {
    let rest = '';
    for (let count; (count = readSync(fd, buffer)) > 0;) {
      const lines = (rest + decoder.write(buffer.subarray(0, count))).split('\n');
      rest = lines.pop() ?? '';
      yield* lines;
    }
    if (rest !== '') yield rest;
  } finally {
    closeSync(fd);
  }
}
