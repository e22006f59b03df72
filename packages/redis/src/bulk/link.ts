import type { Socket } from 'node:net';
import { messageOf } from '@halfstep/errors';
import type { RedisConnection } from '@halfstep/storage';
import { openSocket } from '../endpoint.ts';
import { ReplyReader } from './reply-reader.ts';

/** An argument is text, or bytes in pieces, which must not change until the command has settled. */
export type Argument = string | readonly Uint8Array[];

/** As `ReplySink`, with the number of the command within its request. */
export type RequestSink = (bytes: Uint8Array, offset: number, command: number) => void;

/** Commands that succeed or fail as one. A promise for each would cost more than a short read does. */
export interface Request {
  readonly commands: readonly (readonly Argument[])[];
  readonly sink?: RequestSink;
  /** The expected length of the replies. */
  readonly replyBytes?: number;
  /** Marks a read that nobody is waiting for yet. It is sent only when little else is under way. */
  readonly isAhead?: boolean;
}

interface Pending {
  readonly request: Request;
  /** Each command follows an ASKING. */
  readonly isAsking: boolean;
  replies: number;
  total: number;
  error: Error | undefined;
  resolve(length: number): void;
  reject(error: Error): void;
}

/** The connection failed, so nothing is known of the commands that were under way. */
export class LinkLostError extends Error {}

const ASKING = '*1\r\n$6\r\nASKING\r\n';
/** Sinks take their bytes at once, so all links share one buffer, which stays in the processor's cache. */
const READ_BUFFER = Buffer.allocUnsafeSlow(256 * 1024);
/** Silence is counted in ticks, not seconds, so that a process that was busy or frozen does not blame Redis. */
const [TICK_MS, TICKS_OF_SILENCE] = [1000, 5];

/** One pipelined connection to one server. It never reconnects. */
export class Link {
  isLost = false;
  /** Reads ahead are held back while this many bytes of replies are due. */
  windowBytes = 1;
  #dueBytes = 0;
  readonly #socket: Socket;
  readonly #sent: Pending[] = [];
  readonly #held: Pending[] = [];
  readonly #timer: NodeJS.Timeout;
  #silentTicks = 0;
  /** The text that is yet to be written in this turn of the event loop, while the socket is corked. */
  #text: string | undefined;

  constructor(server: RedisConnection) {
    const reader = new ReplyReader(
      (bytes, offset) => {
        const { request, isAsking, replies } = this.#sent[0];
        request.sink?.(bytes, offset, isAsking ? replies >> 1 : replies);
      },
      (reply) => this.#settle(reply),
    );
    const callback = (length: number): boolean => {
      this.#silentTicks = 0;
      try {
        if (!this.isLost) reader.read(READ_BUFFER, length);
      } catch (error) {
        // A sink has failed. Its command gets the error, and the others are sent again on a new link.
        this.#sent.shift()?.reject(error as Error);
        this.close();
      }
      return true;
    };
    this.#socket = openSocket(server, { buffer: READ_BUFFER, callback });
    this.#socket.on('error', ({ message }) => this.close(new LinkLostError(message)));
    this.#socket.on('close', () => this.close()).on('end', () => this.close());
    this.#timer = setInterval(() => {
      this.#silentTicks = this.#sent.length > 0 ? this.#silentTicks + 1 : 0;
      if (this.#silentTicks > TICKS_OF_SILENCE) this.close(new LinkLostError('no answer'));
    }, TICK_MS).unref();

    const { username, password, db } = server;
    const greet = (...args: string[]): void =>
      // A server with no password refuses one, and serves all the same.
      void this.send({ commands: [args] }).catch(
        (error: Error) => /without any password|no password/.test(error.message) || this.close(error),
      );
    if (password !== undefined || username !== undefined)
      greet('AUTH', ...(username ? [username] : []), password ?? '');
    if (db !== 0) greet('SELECT', String(db));
  }

  /** Resolves to the sum of the integer replies and of the lengths of the strings. A missing string counts as 0. */
  send(request: Request, isAsking = false): Promise<number> {
    return new Promise((resolve, reject) => {
      if (this.isLost) throw new LinkLostError('the connection was closed');
      const pending = { request, isAsking, replies: 0, total: 0, error: undefined, resolve, reject };
      if (request.isAhead && this.#dueBytes >= this.windowBytes) this.#held.push(pending);
      else this.#write(pending);
    });
  }

  close(error: Error = new LinkLostError('the connection was closed')): void {
    this.isLost = true;
    clearInterval(this.#timer);
    this.#socket.destroy();
    for (const { reject } of [...this.#sent.splice(0), ...this.#held.splice(0)]) reject(error);
  }

  #settle(reply: number | Error): void {
    const pending = this.#sent.at(0);
    // A server that turns a connection away says why before it is asked anything.
    if (!pending) return this.close(new LinkLostError(messageOf(reply)));
    if (typeof reply === 'number') pending.total += Math.max(reply, 0);
    else pending.error ??= reply;
    if (++pending.replies < pending.request.commands.length * (pending.isAsking ? 2 : 1)) return;
    this.#sent.shift();
    this.#dueBytes -= pending.request.replyBytes ?? 0;
    if (pending.error) pending.reject(pending.error);
    else pending.resolve(pending.total);
    while (this.#held.length > 0 && this.#dueBytes < this.windowBytes)
      this.#write(this.#held.shift() as Pending);
  }

  /** The commands of one turn leave in one system call, and values go from where they lie, with no copy. */
  #write(pending: Pending): void {
    this.#sent.push(pending);
    this.#dueBytes += pending.request.replyBytes ?? 0;
    if (this.#text === undefined) {
      this.#socket.cork();
      process.nextTick(() => this.#flush());
    }
    let text = this.#text ?? '';
    for (const args of pending.request.commands) {
      text += `${pending.isAsking ? ASKING : ''}*${args.length}\r\n`;
      for (const argument of args) {
        if (typeof argument === 'string') {
          text += `$${Buffer.byteLength(argument)}\r\n${argument}\r\n`;
          continue;
        }
        this.#socket.write(`${text}$${argument.reduce((sum, { length }) => sum + length, 0)}\r\n`);
        for (const piece of argument) this.#socket.write(piece);
        text = '\r\n';
      }
    }
    this.#text = text;
  }

  #flush(): void {
    if (!this.isLost) this.#socket.write(this.#text ?? '');
    this.#text = undefined;
    this.#socket.uncork();
  }
}
