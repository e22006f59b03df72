// Records name an answer by its route, so add requests here and leave the old ones as they are.
import type { Findings } from './findings.ts';
import { routeNames } from './schema-names.ts';

export const TOKEN = 'a-token-for-this-test-only';

const LIVE_EVENTS = ['detail', 'logs', 'timeline'];
const READING = [
  '/health',
  '/api/info',
  '/api/cluster',
  '/api/jobs?limit=5&offset=0&name=shop&state=succeeded',
  '/api/jobs/{id}',
  '/api/jobs/{id}/logs?after=0',
  '/api/jobs/{id}/timeline?after=0',
  '/api/schedules',
  '/api/models',
  '/api/models/shop',
  '/api/models/shop/recommendations?user=1&n=2&includeSeen=true&coldUsers=popular',
  '/api/models/shop/similar?item=1&n=2',
  '/api/models/shop/users?q=1&n=2',
  '/api/models/shop/history?user=1&n=2',
  '/api/models/shop/explanation?user=1&item=2',
];
const REFUSED = [
  'GET /api/jobs?limit=0',
  'GET /api/no-such-route',
  'GET /api/models/none',
  'GET /api/models/shop/recommendations?user=nobody',
  'GET /api/models/shop/similar?item=nothing',
  'POST /api/schedules/none/run',
  'POST /api/jobs/{id}/kill',
];

/** Calls a driver's routes, as the OpenAPI document alone would not show that they are served. */
export class Api {
  readonly #url: string;
  readonly #findings: Findings;

  constructor(url: string, findings: Findings) {
    this.#url = url;
    this.#findings = findings;
  }

  send(line: string, body?: object, token: string = TOKEN): Promise<Response> {
    const [method, path] = line.split(' ');
    const headers = { authorization: `Bearer ${token}`, 'content-type': 'application/json' };
    return fetch(this.#url + path, {
      method,
      headers,
      body: JSON.stringify(body),
      signal: AbortSignal.timeout(60_000),
    });
  }

  async call<Answer>(line: string, body?: object): Promise<Answer> {
    const response = await this.send(line, body);
    if (!response.ok) throw new Error(`${line} answered ${response.status}: ${await response.text()}`);
    return (await response.json()) as Answer;
  }

  /** Notes the keys of a route's answer. `id` fills in `{id}`, which differs from run to run. */
  async read<Answer>(line: string, { id = '', body }: { id?: string; body?: object } = {}): Promise<Answer> {
    const answer = await this.call<Answer>(line.replace('{id}', id), body);
    this.#findings.addKeys('httpKeys', line.split('?')[0], answer);
    return answer;
  }

  /** Reads every route that changes nothing. `id` is of a job that has succeeded. */
  async readAll(id: string): Promise<void> {
    const steps = [
      async () => this.#findings.add('routes', routeNames(await this.call('GET /api/openapi.json'))),
      ...READING.map((path) => () => this.read(`GET ${path}`, { id })),
      () =>
        this.read('POST /api/models/shop/fold-in', { body: { history: [{ item: '1', rating: 4 }], n: 2 } }),
      ...REFUSED.map(
        (line) => async () => this.#readRefusal(line, await this.send(line.replace('{id}', id))),
      ),
      async () => this.#readRefusal('a wrong token', await this.send('GET /api/info', undefined, 'wrong')),
      async () => this.readEvents(await this.send(`GET /api/events?job=${id}`), LIVE_EVENTS),
      () => this.#readPrometheus(),
    ];
    for (const step of steps) await this.#findings.attempt(step);
  }

  /** Notes the keys of the first event of each name. */
  async readEvents({ body }: Response, names: readonly string[]): Promise<void> {
    const awaited = new Set(names);
    let text = '';
    for await (const chunk of body?.pipeThrough(new TextDecoderStream()) ?? []) {
      for (const [, name, data] of (text += chunk).matchAll(/^event: (.+)\ndata: (.+)\n\n/gm))
        if (awaited.delete(name))
          this.#findings.addKeys('httpKeys', `GET /api/events ${name}`, JSON.parse(data));
      if (awaited.size === 0) return;
    }
  }

  async #readRefusal(label: string, response: Response): Promise<void> {
    const answer = (await response.json()) as { error?: { code: string } };
    this.#findings.add('httpStatuses', [`${label}: ${response.status} ${answer.error?.code}`]);
    this.#findings.addKeys('httpKeys', 'a failure', answer);
  }

  async #readPrometheus(): Promise<void> {
    const text = await (await this.send('GET /metrics')).text();
    const names = [...text.matchAll(/^(\w+)(.*)/gm)].flatMap(([, metric, rest]) => [
      metric,
      ...[...rest.matchAll(/[{,](\w+)="/g)].map(([, label]) => `${metric}{${label}}`),
    ]);
    this.#findings.add('prometheusMetrics', names);
  }
}
