import { z } from 'zod';
import { clusterView, serviceInfo } from './cluster.ts';
import { comparison } from './comparison.ts';
import { jobDetail, jobPage, jobState, jobSummary, jobText, logPage, timeline } from './jobs.ts';
import { modelChange, modelView } from './models.ts';
import { narrowingInJson, narrowingInUrl, query, text } from './questions.ts';
import { scheduleList, scheduleView } from './schedules.ts';
import { explanation, rankedList, rankedLists, userHistory, userMatches } from './serving.ts';

const MAX_LIST = 1000;
const MAX_BATCH = 1000;

export interface Route<Input extends z.ZodObject = z.ZodObject, Output extends z.ZodType = z.ZodType> {
  readonly method: 'GET' | 'POST' | 'DELETE';
  readonly path: string;
  readonly summary: string;
  /** The path supplies the keys that it names. The rest come from a POST's JSON body, or else the query. */
  readonly input: Input;
  readonly output: Output;
}

function route<Shape extends z.ZodRawShape, Output extends z.ZodType>(
  line: `${Route['method']} /${string}`,
  summary: string,
  input: Shape,
  output: Output,
): Route<z.ZodObject<Shape, z.core.$strict>, Output> {
  const [method, path] = line.split(' ') as [Route['method'], string];
  return { method, path, summary, input: z.strictObject(input), output };
}

const id = text.describe("A job's id");
const name = text.describe("A job's name");
const user = text.describe("A user's id or name");
const item = text.describe("An item's id or name");
const count = (usual: number): z.ZodDefault<z.ZodInt> => z.int().min(1).max(MAX_LIST).default(usual);
const after = z.int().min(0).default(0).describe('The cursor of the last answer');
const includeSeen = z.boolean().optional().describe("By default, as the version's job says");
const list = { name, n: count(10), includeSeen };
const coldUsers = z.enum(['error', 'popular']);

/** Every route that answers in JSON. The server, its OpenAPI document and its clients all read this table. */
export const routes = {
  health: route('GET /health', 'Whether the service is up', {}, z.object({ status: z.literal('ok') })),
  ready: route(
    'GET /ready',
    'Whether jobs can run on its Redis; 503 with the reason if not',
    {},
    z.object({ status: z.literal('ready') }),
  ),
  info: route('GET /api/info', 'This process: its mode, role and machine', {}, serviceInfo),
  cluster: route('GET /api/cluster', 'Workers, queue depth, and why anything waits', {}, clusterView),

  listJobs: route(
    'GET /api/jobs',
    'Jobs, newest first',
    {
      limit: count(50),
      offset: z.int().min(0).default(0),
      name: name.optional(),
      state: jobState.optional(),
    },
    jobPage,
  ),
  submitJob: route('POST /api/jobs', 'Check a job and its sources, and queue it', jobText.shape, jobSummary),
  getJob: route('GET /api/jobs/:id', 'One job, with its run record', { id }, jobDetail),
  getTimeline: route('GET /api/jobs/:id/timeline', "A job's tasks and retries", { id, after }, timeline),
  getLogs: route('GET /api/jobs/:id/logs', "A job's log", { id, after }, logPage),
  killJob: route('POST /api/jobs/:id/kill', 'Ask a queued or running job to stop', { id }, jobSummary),

  listSchedules: route('GET /api/schedules', 'Schedules', {}, scheduleList),
  addSchedule: route(
    'POST /api/schedules',
    'Add or replace the schedule of a job that has a name and a schedule',
    jobText.shape,
    scheduleView,
  ),
  runSchedule: route('POST /api/schedules/:name/run', 'Queue a run now', { name }, jobSummary),
  pauseSchedule: route('POST /api/schedules/:name/pause', 'Start no more runs', { name }, scheduleView),
  resumeSchedule: route('POST /api/schedules/:name/resume', 'End a pause', { name }, scheduleView),
  removeSchedule: route('DELETE /api/schedules/:name', 'Remove a schedule', { name }, scheduleView),

  listModels: route(
    'GET /api/models',
    'Models and their versions',
    {},
    z.object({ models: z.array(modelView) }),
  ),
  getModel: route('GET /api/models/:name', "One model's versions", { name }, modelView),
  compareVersions: route(
    'GET /api/models/:name/compare',
    "Two versions' held-out scores, on the users that both were scored on",
    { name, first: text, second: text },
    comparison,
  ),
  promoteModel: route(
    'POST /api/models/:name/promote',
    'Republish a version and make it live, whatever its gates said',
    { name, version: text },
    modelChange,
  ),
  rollbackModel: route(
    'POST /api/models/:name/rollback',
    'Republish the version that was live before, and make it live',
    {
      name,
      to: text
        .optional()
        .describe('The version that is expected to go live. With it, a repeat changes nothing'),
    },
    modelChange,
  ),

  recommend: route(
    'GET /api/models/:name/recommendations',
    'Items for a user, from the live version; with no user, the most popular',
    { ...list, user: user.optional(), coldUsers: coldUsers.default('error'), ...narrowingInUrl },
    rankedList,
  ),
  foldIn: route(
    'POST /api/models/:name/fold-in',
    'Items for a known user and their newer events, for a history alone, or with neither the most popular',
    { ...list, ...query, coldUsers: coldUsers.default('error'), ...narrowingInJson },
    rankedList,
  ),
  recommendMany: route(
    'POST /api/models/:name/recommendations',
    'A list for each of many users, in their order',
    {
      ...list,
      users: z
        .array(
          z.preprocess(
            (given) => (typeof given === 'object' ? given : { user: given }),
            z.strictObject(query),
          ),
        )
        .min(1)
        .max(MAX_BATCH)
        .describe('Each is an id or a name, or has the user and history of a fold-in'),
      coldUsers: z.enum([...coldUsers.options, 'skip']).default('skip'),
      ...narrowingInJson,
    },
    rankedLists,
  ),
  similar: route(
    'GET /api/models/:name/similar',
    'The nearest items',
    {
      name,
      item,
      n: count(10),
      by: z.enum(['factors', 'cooccurrence', 'text']).default('factors'),
      ...narrowingInUrl,
    },
    rankedList,
  ),
  findUsers: route(
    'GET /api/models/:name/users',
    'Users whose id or name holds the text, exact matches first; with no text, the first users',
    { name, q: z.string().max(200).default(''), n: count(20) },
    userMatches,
  ),
  history: route(
    'GET /api/models/:name/history',
    'What a user was trained on',
    { name, user, n: count(100) },
    userHistory,
  ),
  explain: route(
    'GET /api/models/:name/explanation',
    'Why a user gets an item',
    { name, user, item },
    explanation,
  ),
};

/** The routes that do not answer in JSON from the table above. */
export const otherRoutes = {
  events: {
    method: 'GET',
    path: '/api/events',
    summary:
      'Server-sent events. `job` is the summary of a job that changed. With ?job=ID, `detail`, `logs` and `timeline` tell that job from its start',
    type: 'text/event-stream',
  },
  metrics: { method: 'GET', path: '/metrics', summary: 'Prometheus metrics', type: 'text/plain' },
  openApi: { method: 'GET', path: '/api/openapi.json', summary: 'This API', type: 'application/json' },
} as const;

export const failure = z.object({ error: z.object({ code: z.string(), message: z.string() }) });

export type Routes = typeof routes;
export type RouteName = keyof Routes;
export type InputOf<Name extends RouteName> = z.input<Routes[Name]['input']>;
export type OutputOf<Name extends RouteName> = z.output<Routes[Name]['output']>;
/** The body of every answer with a status of 400 or more. */
export type Failure = z.output<typeof failure>;

/** The data of each server-sent event, by its name. A new connection starts `logs` and `timeline` afresh. */
export interface LiveEvents {
  readonly job: z.output<typeof jobSummary>;
  readonly detail: z.output<typeof jobDetail>;
  readonly logs: z.output<typeof logPage>;
  readonly timeline: z.output<typeof timeline>;
}

/** The paths that need no token, since a supervisor's probes have none. */
export const OPEN_PATHS: readonly string[] = [routes.health.path, routes.ready.path];
