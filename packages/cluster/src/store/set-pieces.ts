import type { Socket } from 'node:net';
import { Command } from 'ioredis';

/**
 * A SET that writes the pieces of its value straight to the socket. ioredis would need them joined and would
 * then copy them again, and collecting that garbage cost a worker as much time as computing.
 */
export class SetPieces extends Command {
  readonly length: number;
  readonly #key: string;
  readonly #pieces: readonly Uint8Array[];
  readonly #ttlMs: number;

  /** The pieces must not change until the command has settled. */
  constructor(key: string, pieces: readonly Uint8Array[], ttlMs: number) {
    super('set', [key]);
    this.length = pieces.reduce((sum, piece) => sum + piece.length, 0);
    this.#key = key;
    this.#pieces = pieces;
    this.#ttlMs = ttlMs;
  }

  /** Writes all but the command's end, which ioredis writes next. Not for use in a pipeline. */
  override toWritable(socket: Socket): string {
    socket.cork();
    process.nextTick(() => socket.uncork());
    socket.write(`*5\r\n${bulk('SET')}${bulk(this.#key)}$${this.length}\r\n`);
    for (const piece of this.#pieces) socket.write(piece);
    return `\r\n${bulk('PX')}${bulk(String(this.#ttlMs))}`;
  }
}

function bulk(text: string): string {
  return `$${Buffer.byteLength(text)}\r\n${text}\r\n`;
}
