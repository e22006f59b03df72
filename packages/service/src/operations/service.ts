import { HalfstepError, InputError } from '@halfstep/errors';
import { checkSettings, type JobText } from '@halfstep/pipeline';
import type { z } from 'zod';
import type { Access } from '../access/job-access.ts';
import type { ClusterStatus } from '../api/index.ts';
import { routes, type OutputOf, type RouteName, type Routes } from '../api/routes.ts';
import type { Host } from '../host.ts';
import { JobIndex, type RedisState } from '../jobs/job-index.ts';
import { inJobProcess, type Orders } from '../jobs/job-process.ts';
import { Submissions } from '../jobs/submissions.ts';
import { LiveModels } from '../models/live-models.ts';
import { Schedules } from '../schedules/schedules.ts';
import { jobHandlers } from './jobs.ts';
import { modelHandlers } from './models.ts';
import { scheduleHandlers } from './schedules.ts';
import { statusHandlers } from './status.ts';

const MAX_ERRANDS = 8;

/** `own` is a job that came by the command line, with its file's place. Nothing sent over HTTP has one. */
export type Handlers = {
  [Name in RouteName]: (
    input: z.output<Routes[Name]['input']>,
    own?: JobText,
  ) => OutputOf<Name> | Promise<OutputOf<Name>>;
};

/** What only a driver has. */
export interface DriverParts {
  readonly access: Access;
  readonly isLeader: () => boolean;
  readonly redisState: () => RedisState;
  readonly readCluster: () => Promise<ClusterStatus>;
  /** Has the leader look at the home now, in place of within a second. */
  readonly wake: () => void;
}

export interface ServiceOptions {
  readonly driver?: DriverParts;
  readonly needsToken?: boolean;
  /** Told of failures that no request is waiting on. */
  readonly onTrouble?: (error: unknown) => void;
}

/** Carries out the API's routes on one home, whether they come by HTTP, through Redis or from this process. */
export class Service {
  readonly host: Host;
  readonly options: ServiceOptions;
  readonly jobs: JobIndex;
  readonly submissions: Submissions;
  readonly schedules: Schedules;
  readonly models: LiveModels;
  readonly #handlers: Handlers;
  #errands = 0;

  constructor(host: Host, options: ServiceOptions = {}) {
    this.host = host;
    this.options = options;
    this.jobs = new JobIndex(host.home, options.driver?.redisState);
    this.submissions = new Submissions(host.home);
    this.schedules = new Schedules(host.home);
    this.models = new LiveModels(host);
    this.#handlers = {
      ...statusHandlers(this),
      ...jobHandlers(this),
      ...scheduleHandlers(this),
      ...modelHandlers(this),
    };
  }

  async call<Name extends RouteName>(name: Name, input: unknown, own?: JobText): Promise<OutputOf<Name>> {
    const checked = checkSettings(routes[name].input, input) as z.output<Routes[Name]['input']>;
    const result = await this.#handlers[name](checked, own);
    if (routes[name].method !== 'GET' && name !== 'foldIn') this.options.driver?.wake();
    return result;
  }

  readonly onTrouble = (error: unknown): void => this.options.onTrouble?.(error);

  requireDriver(): DriverParts {
    if (this.options.driver) return this.options.driver;
    throw new InputError(
      'NO_DRIVER',
      'This needs a driver. Start halfstep driver, and give its Redis as --master.',
    );
  }

  /** Work for a process of its own that a request waits on. */
  async errand<Kind extends 'check' | 'promote'>(
    kind: Kind,
    given: Orders[Kind]['given'],
    signal?: AbortSignal,
  ): Promise<Orders[Kind]['result']> {
    if (this.#errands >= MAX_ERRANDS)
      throw new HalfstepError(
        'TOO_BUSY',
        `${MAX_ERRANDS} submissions or promotions are under way. Try again shortly.`,
      );
    this.#errands++;
    return inJobProcess(this.host, kind, given, signal).finally(() => this.#errands--);
  }
}
