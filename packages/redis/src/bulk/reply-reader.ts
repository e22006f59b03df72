/**
 * Takes a string reply as it arrives. The bytes last only for the call. If the command has to be sent again, the
 * offset goes back to 0.
 */
export type ReplySink = (bytes: Uint8Array, offset: number) => void;

const LINE_FEED = 10;
const LINE_END_BYTES = 2;

/** Reads the RESP2 replies that are not arrays, however they are cut into reads. It keeps no string's bytes. */
export class ReplyReader {
  readonly #sink: ReplySink;
  readonly #onReply: (reply: number | Error) => void;
  #line = '';
  /** The length of the string that is being read, or −1 between strings. */
  #length = -1;
  #offset = 0;

  constructor(sink: ReplySink, onReply: (reply: number | Error) => void) {
    this.#sink = sink;
    this.#onReply = onReply;
  }

  read(buffer: Buffer, end: number): void {
    for (let at = 0; at < end;)
      at = this.#length < 0 ? this.#readLine(buffer, at, end) : this.#readString(buffer, at, end);
  }

  #readLine(buffer: Buffer, start: number, end: number): number {
    let at = start;
    while (at < end && buffer[at] !== LINE_FEED) at++;
    const line = this.#line + buffer.toString('latin1', start, at);
    this.#line = at === end ? line : '';
    if (at === end) return end;
    const [type, text] = [line[0], line.slice(1, -1)];
    if (type === '$' && text !== '-1') [this.#length, this.#offset] = [Number(text), 0];
    else if (type === '$' || type === ':') this.#onReply(Number(text));
    else this.#onReply(type === '+' ? 0 : new Error(text));
    return at + 1;
  }

  #readString(buffer: Buffer, start: number, end: number): number {
    const [length, offset] = [this.#length, this.#offset];
    const taken = Math.min(end - start, length + LINE_END_BYTES - offset);
    const count = Math.min(taken, length - offset);
    if (count > 0) this.#sink(new Uint8Array(buffer.buffer, buffer.byteOffset + start, count), offset);
    this.#offset += taken;
    if (this.#offset === length + LINE_END_BYTES) {
      this.#length = -1;
      this.#onReply(length);
    }
    return start + taken;
  }
}
