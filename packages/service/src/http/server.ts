import type { AddressInfo } from 'node:net';
import { HalfstepError, InputError, messageOf, quoteValue } from '@halfstep/errors';
import { failureOf, MAX_JOB_BYTES } from '@halfstep/pipeline';
import { fastify, type FastifyInstance, type FastifyRequest } from 'fastify';
import type { Guard } from '../access/guard.ts';
import { OPEN_PATHS, otherRoutes, routes, type Failure, type Route, type RouteName } from '../api/routes.ts';
import { NotReadyError } from '../operations/readiness.ts';
import type { Service } from '../operations/service.ts';
import { serveEvents } from './events.ts';
import { serveMetrics } from './metrics.ts';
import { inputSchemaOf, isInPath, openApiDocument } from './open-api.ts';
import { SAFETY_HEADERS, servePage, sendSignIn, SIGN_IN_PATH } from './page.ts';

const REQUEST_TIMEOUT_MS = 30_000;
/**
 * Connections that may wait to be accepted; the system lowers it to its own limit. At Node's 511, a burst overflows
 * the queue. Linux then answers with SYN cookies, and resets a caller whose second packet arrives without its first.
 */
const BACKLOG = 65_535;

const STATUSES: readonly (readonly [code: RegExp, status: number])[] = [
  [/^NEEDS_TOKEN$/, 401],
  [/^(FOREIGN_HOST|FOREIGN_ORIGIN|NOT_ALLOWED)$/, 403],
  [/^UNKNOWN_(JOB|SCHEDULE|MODEL|VERSION|USER|ITEM|ROUTE)$/, 404],
  [/^(JOB_BUSY|JOB_ENDED|JOB_NOT_KEPT|NO_DRIVER|NO_EARLIER_VERSION|VERSION_CONFLICT)$/, 409],
  [/^TOO_BUSY$/, 429],
  [/^(DAMAGED|NEWER_FORMAT)$/, 500],
  [/^NOT_READY$/, 503],
];

export interface HttpServer {
  readonly url: string;
  close(): Promise<void>;
}

export async function listen(
  service: Service,
  guard: Guard,
  host: string,
  port: number,
): Promise<HttpServer> {
  const app = fastify({
    bodyLimit: MAX_JOB_BYTES,
    requestTimeout: REQUEST_TIMEOUT_MS,
    forceCloseConnections: true,
  });
  acceptOnlyJson(app);
  answerFailures(app, service, guard);
  app.addHook('onRequest', async (request, reply) => {
    void reply.headers(SAFETY_HEADERS);
    guard.checkSender(request.headers);
    const { url = '' } = request.routeOptions;
    if (OPEN_PATHS.includes(url) || url === SIGN_IN_PATH || guard.isSignedIn(request.headers))
      return undefined;
    if (request.method === 'GET' && request.headers.accept?.includes('text/html')) return sendSignIn(reply);
    void reply.header('www-authenticate', 'Bearer');
    throw new InputError(
      'NEEDS_TOKEN',
      /^Bearer +\S/i.test(request.headers.authorization ?? '')
        ? "The bearer token is not this service's. Send the value of its HALFSTEP_TOKEN."
        : "Send the service's token in the header Authorization: Bearer TOKEN.",
    );
  });
  serveMetrics(app, service);
  for (const [name, route] of Object.entries<Route>(routes)) {
    const inputOf = inputReader(route);
    app.route({
      method: route.method,
      url: route.path,
      handler: (request) => service.call(name as RouteName, inputOf(request)),
    });
  }
  app.get(otherRoutes.openApi.path, async () => openApiDocument(service.host.version));
  serveEvents(app, service);
  servePage(app, guard, service.host.pageFolder);

  await app.listen({ host, port, backlog: BACKLOG }).catch((error: NodeJS.ErrnoException) => {
    const remedy =
      error.code === 'EADDRINUSE'
        ? 'the port is in use. Choose another with --port'
        : `${error.code}. Check --host and --port`;
    throw new HalfstepError(
      'CANNOT_LISTEN',
      `Cannot listen on port ${port} of ${quoteValue(host)}: ${remedy}.`,
    );
  });
  const bound = (app.server.address() as AddressInfo).port;
  return { url: `http://${host.includes(':') ? `[${host}]` : host}:${bound}`, close: () => app.close() };
}

function acceptOnlyJson(app: FastifyInstance): void {
  const parse = app.getDefaultJsonParser('error', 'error');
  app.removeAllContentTypeParsers();
  app.addContentTypeParser<string>('application/json', { parseAs: 'string' }, (request, body, done) =>
    body === '' ? done(null, {}) : parse(request, body, done),
  );
}

function answerFailures(app: FastifyInstance, service: Service, guard: Guard): void {
  app.setErrorHandler((thrown: Error & { statusCode?: number }, { headers }, reply) => {
    const { code, message, isInput } = failureOf(thrown);
    const status =
      STATUSES.find(([codes]) => codes.test(code))?.[1] ?? thrown.statusCode ?? (isInput ? 400 : 500);
    if (status >= 500) service.onTrouble(thrown);
    const isWithheld = thrown instanceof NotReadyError && !guard.isSignedIn(headers);
    const error = thrown.statusCode
      ? { code: 'BAD_REQUEST', message: `${messageOf(thrown)}. Send at most 1 MB of application/json.` }
      : { code, message: isWithheld ? thrown.publicMessage : message };
    return reply.code(status).send({ error } satisfies Failure);
  });
}

/** A query holds only text, so its numbers and flags are read by the type that the route wants. */
function inputReader(route: Route): (request: FastifyRequest) => unknown {
  const { properties } = inputSchemaOf(route);
  const typed = ([key, value]: [string, unknown]): [string, unknown] => {
    if (properties[key]?.type === 'array' && route.method === 'GET') return [key, [value].flat()];
    const pattern = { integer: /^-?(0|[1-9]\d*)$/, boolean: /^(true|false)$/ }[String(properties[key]?.type)];
    return [key, typeof value === 'string' && pattern?.test(value) ? JSON.parse(value) : value];
  };
  // Unknown keys are refused here, since the schema's message would also suggest the path's parameters.
  const keys = Object.keys(properties).filter((key) => !isInPath(route, key));
  return ({ query, body, params }) => {
    const input = {
      ...Object.fromEntries(Object.entries(query as object).map(typed)),
      ...(typeof body === 'object' && !Array.isArray(body) ? body : {}),
      ...(params as object),
    };
    const unknown = Object.keys(input).find((key) => !Object.hasOwn(properties, key));
    if (unknown === undefined) return input;
    throw new InputError(
      'BAD_SETTING',
      `${quoteValue(unknown)} is not a parameter of this route, which takes ${keys.join(', ') || 'none'}.`,
    );
  };
}
