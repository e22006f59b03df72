import { createHmac, timingSafeEqual } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';
import { InputError, quoteValue } from '@halfstep/errors';

const MIN_TOKEN_LENGTH = 16;
const COOKIE = 'halfstep';

function isLoopback(host: string): boolean {
  return /^(localhost|127(\.\d{1,3}){3}|::1|\[::1\])$/i.test(host);
}

/** Decides which requests the HTTP server accepts, by their origin and their token. */
export class Guard {
  readonly #token: string | undefined;

  constructor(bindTo: string, token: string | undefined) {
    const remedy = 'Set HALFSTEP_TOKEN to the output of: openssl rand -hex 24';
    if (token === undefined && !isLoopback(bindTo))
      throw new InputError(
        'NEEDS_TOKEN',
        `Other machines can reach ${quoteValue(bindTo)}, so listening there needs a token. ${remedy}`,
      );
    if (token !== undefined && (token.length < MIN_TOKEN_LENGTH || !/^[!-~]+$/.test(token)))
      throw new InputError(
        'WEAK_TOKEN',
        `The token must be at least ${MIN_TOKEN_LENGTH} ASCII characters, with no spaces. ${remedy}`,
      );
    this.#token = token;
  }

  /** Refuses a request that a page of another site made a browser send (CSRF or DNS rebinding). */
  checkSender(headers: IncomingHttpHeaders): void {
    const { host = '', origin, 'sec-fetch-site': site = 'none', 'sec-fetch-dest': destination } = headers;
    // Another site can point its own host name at this address. Without a token, only Host reveals that.
    if (this.#token === undefined && !isLoopback(host.replace(/:\d+$/, '')))
      throw new InputError(
        'FOREIGN_HOST',
        `This service answers to localhost, not to ${quoteValue(host)}. To use another name, set HALFSTEP_TOKEN.`,
      );
    const isOwnOrigin = origin === undefined || origin.replace(/^https?:\/\//, '') === host;
    const isOwnSiteOrLink = site === 'none' || site === 'same-origin' || destination === 'document';
    if (!isOwnOrigin || !isOwnSiteOrLink)
      throw new InputError(
        'FOREIGN_ORIGIN',
        "Other sites' pages may not call this service. If a proxy stands before it, have it pass the Host header on.",
      );
  }

  isSignedIn({ authorization = '', cookie = '' }: IncomingHttpHeaders): boolean {
    if (this.#token === undefined) return true;
    const digest = digestOf(this.#token);
    const offers = cookie
      .split(/; */)
      .flatMap((pair) => (pair.startsWith(`${COOKIE}=`) ? [pair.slice(COOKIE.length + 1)] : []));
    return [digestOf(/^Bearer +(.*)$/i.exec(authorization)?.[1] ?? ''), ...offers].some((offer) =>
      isSame(offer, digest),
    );
  }

  /** Returns the Set-Cookie header that signs a browser in, or undefined if `offered` is not the token. */
  signIn(offered: string, isSecure: boolean): string | undefined {
    if (this.#token === undefined || !isSame(digestOf(offered), digestOf(this.#token))) return undefined;
    return `${COOKIE}=${digestOf(offered)}; Path=/; HttpOnly; SameSite=Strict${isSecure ? '; Secure' : ''}`;
  }
}

/** The cookie holds this digest, so that a browser never stores the token itself. */
function digestOf(token: string): string {
  return createHmac('sha256', token).update('halfstep sign-in').digest('hex');
}

function isSame(left: string, right: string): boolean {
  const [leftBytes, rightBytes] = [Buffer.from(left), Buffer.from(right)];
  return leftBytes.length === rightBytes.length && timingSafeEqual(leftBytes, rightBytes);
}
