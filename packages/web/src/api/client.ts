import type { Failure, InputOf, OutputOf, RouteName } from '@halfstep/service/api';

/** The routes that the page calls. The service's own table cannot be bundled, so a test compares the two. */
export const ROUTES = {
  info: 'GET /api/info',
  cluster: 'GET /api/cluster',
  listJobs: 'GET /api/jobs',
  getJob: 'GET /api/jobs/:id',
  killJob: 'POST /api/jobs/:id/kill',
  listSchedules: 'GET /api/schedules',
  runSchedule: 'POST /api/schedules/:name/run',
  pauseSchedule: 'POST /api/schedules/:name/pause',
  resumeSchedule: 'POST /api/schedules/:name/resume',
  listModels: 'GET /api/models',
  getModel: 'GET /api/models/:name',
  promoteModel: 'POST /api/models/:name/promote',
  rollbackModel: 'POST /api/models/:name/rollback',
  recommend: 'GET /api/models/:name/recommendations',
  findUsers: 'GET /api/models/:name/users',
  history: 'GET /api/models/:name/history',
  explain: 'GET /api/models/:name/explanation',
} satisfies Partial<Record<RouteName, string>>;

export type Called = keyof typeof ROUTES;

export const UNREACHABLE = 'The service does not answer. Check that it is still running.';

/** The request itself is at fault, so that asking again cannot help. */
class Refusal extends Error {}

export function faultOf(thrown: Error): { error: string; isRefused: boolean } {
  return { error: thrown.message, isRefused: thrown instanceof Refusal };
}

/** Rejects with an error whose message is for the reader. */
export async function call<Name extends Called>(
  name: Name,
  input: InputOf<Name>,
  signal?: AbortSignal,
): Promise<OutputOf<Name>> {
  const [method, pattern] = ROUTES[name].split(' ');
  const rest = new Map<string, unknown>(Object.entries(input).filter(([, value]) => value !== undefined));
  // Relative, so that a proxy may serve the page under a prefix.
  const path = pattern.slice(1).replace(/:(\w+)/g, (_, key: string) => {
    const value = String(rest.get(key));
    rest.delete(key);
    return encodeURIComponent(value);
  });
  const query = new URLSearchParams([...rest].map(([key, value]) => [key, String(value)])).toString();
  const body = JSON.stringify(Object.fromEntries(rest));
  const response = await (
    method === 'GET'
      ? fetch(query ? `${path}?${query}` : path, { signal })
      : fetch(path, { method, signal, body, headers: { 'content-type': 'application/json' } })
  ).catch(() => Promise.reject(new Error(UNREACHABLE)));

  if (response.ok) return (await response.json()) as OutputOf<Name>;
  if (response.status === 401) throw new Refusal('You are signed out. Reload the page to sign in.');
  const failure = (await response.json().catch(() => undefined)) as Partial<Failure> | undefined;
  const message = failure?.error?.message ?? `The service answered with status ${response.status}.`;
  throw [400, 403, 404].includes(response.status) ? new Refusal(message) : new Error(message);
}
