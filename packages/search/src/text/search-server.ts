import { setTimeout as sleep } from 'node:timers/promises';
import { HalfstepError, InputError, messageOf, quoteValue } from '@halfstep/errors';
import type { Client } from '@opensearch-project/opensearch';

export interface ServerOptions {
  /** `https://user:password@host:9200/alias`; anything between the host and the alias is a proxy's prefix. */
  readonly url: string;
  readonly signal?: AbortSignal;
  /** The first wait before asking a busy server again. Each later one is twice as long. */
  readonly retryMs?: number;
}

export interface ServerRequest {
  readonly method: 'GET' | 'PUT' | 'POST' | 'DELETE';
  readonly path: string;
  readonly body?: Record<string, unknown>;
  /** The lines of a bulk or multi-search request. */
  readonly bulkBody?: Record<string, unknown>[];
  /** Statuses that count as an answer. */
  readonly accept?: number[];
}

/** A whole request's failure, or one part's. */
export interface Refusal {
  readonly status?: number;
  readonly error?: string | { readonly type?: string; readonly reason?: string };
}

const MAX_ATTEMPTS = 8;
const TIMEOUT_MS = 120_000;
const MAX_REASON_LENGTH = 400;
const ALIAS = /^[a-z0-9][a-z0-9._-]{0,199}$/;

/** Whether asking again may help. A refusal with no status is a lost connection or a timeout. */
export function isTransient({ status }: Refusal): boolean {
  return status === undefined || [429, 502, 503, 504].includes(status);
}

/** A connection to OpenSearch or Elasticsearch. Its errors carry no cause, as the client's hold the password. */
export class SearchServer {
  readonly alias: string;
  readonly #client: Client;
  readonly #origin: string;
  readonly #options: ServerOptions;

  private constructor(client: Client, address: Address, options: ServerOptions) {
    this.#client = client;
    this.alias = address.alias;
    this.#origin = new URL(address.node).origin;
    this.#options = options;
  }

  static async connect(options: ServerOptions): Promise<SearchServer> {
    const address = parseAddress(options.url);
    const { Client } = await import('@opensearch-project/opensearch');
    const { node, auth } = address;
    const client = new Client({ node, auth, maxRetries: 0, requestTimeout: TIMEOUT_MS });
    return new SearchServer(client, address, options);
  }

  /** Asks again while the server is busy or out of reach, so the request must be harmless to repeat. */
  async send<T>(action: string, request: ServerRequest): Promise<T> {
    for (let attempt = 1; ; attempt++) {
      this.#options.signal?.throwIfAborted();
      const outcome = await this.#attempt(request, this.#options.signal);
      if ('body' in outcome) return outcome.body as T;
      await this.waitAfter(attempt, action, outcome);
    }
  }

  /** Sends a clean-up request once, even after an abort, and ignores its failure. */
  async sendQuietly(request: ServerRequest): Promise<void> {
    await this.#attempt(request, AbortSignal.timeout(10_000));
  }

  /** Throws if the refusal is final or the attempts are used up. */
  async waitAfter(attempt: number, action: string, refusal: Refusal): Promise<void> {
    const { signal, retryMs = 250 } = this.#options;
    signal?.throwIfAborted();
    if (!isTransient(refusal) || attempt >= MAX_ATTEMPTS) throw this.failure(action, refusal);
    await sleep(retryMs * 2 ** (attempt - 1) * (0.5 + Math.random() / 2), undefined, { signal }).catch(() =>
      signal?.throwIfAborted(),
    );
  }

  failure(action: string, refusal: Refusal): HalfstepError {
    const { status, error = 'no reason given' } = refusal;
    const reason = typeof error === 'string' ? error : [error.type, error.reason].filter(Boolean).join(': ');
    const said = `Cannot ${action} on ${this.#origin}: ${reason.slice(0, MAX_REASON_LENGTH)}${status ? ` (${status})` : ''}.`;
    if (isTransient(refusal)) {
      const remedy = 'Check that the server is running and has capacity to spare.';
      return new HalfstepError('SEARCH_UNAVAILABLE', `${said} Tried ${MAX_ATTEMPTS} times. ${remedy}`);
    }
    if (status === 401 || status === 403)
      return new InputError(
        'SEARCH_DENIED',
        `${said} Check the user and password in the URL, and their rights.`,
      );
    return new (Number(status) < 500 ? InputError : HalfstepError)('SEARCH_REFUSED', said);
  }

  close(): Promise<void> {
    return this.#client.close();
  }

  async #attempt(
    { accept, ...request }: ServerRequest,
    signal?: AbortSignal,
  ): Promise<{ body: unknown } | Refusal> {
    const pending = this.#client.transport.request(request, { ignore: accept });
    const abort = (): void => void pending.abort();
    signal?.addEventListener('abort', abort);
    try {
      const { body } = await pending;
      if (typeof body === 'object' && body !== null) return { body };
      return { status: 400, error: 'the answer is not JSON, so this is not a search server' };
    } catch (error) {
      const answer = (error as { meta?: { statusCode?: number | null; body?: Refusal | null } }).meta;
      const status = Number(answer?.statusCode) >= 400 ? Number(answer?.statusCode) : undefined;
      return { status, error: answer?.body?.error ?? messageOf(error) };
    } finally {
      signal?.removeEventListener('abort', abort);
    }
  }
}

interface Address {
  readonly node: string;
  readonly alias: string;
  readonly auth?: { readonly username: string; readonly password: string };
}

function parseAddress(text: string): Address {
  // The text is not quoted: where it is malformed, there is no telling which part is the password.
  const malformed = new InputError(
    'BAD_SEARCH_URL',
    'The search server’s URL must look like https://user:password@host:9200/alias, with any of / ? # @ % in the password percent-encoded.',
  );
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (!url || !/^https?:$/.test(url.protocol) || url.search || url.hash || url.pathname.includes('@'))
    throw malformed;
  const path = url.pathname.replace(/\/$/, '').split('/');
  const alias = path.pop() ?? '';
  if (!ALIAS.test(alias)) {
    throw new InputError(
      'BAD_SEARCH_URL',
      `The search server’s URL must end in the name of an alias, in lower-case letters, digits and . _ -, but ends in ${quoteValue(alias)}.`,
    );
  }
  try {
    const [username, password] = [url.username, url.password].map(decodeURIComponent);
    return { node: url.origin + path.join('/'), alias, auth: username ? { username, password } : undefined };
  } catch {
    throw malformed;
  }
}
