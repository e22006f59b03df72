import type { ClusterStatus } from '@halfstep/cluster';
import { HalfstepError, InputError } from '@halfstep/errors';
import type { JobText } from '@halfstep/pipeline';
import type { z } from 'zod';
import type { Access } from '../access/job-access.ts';
import type { OutputOf, RouteName, Routes } from '../api/routes.ts';
import type { Host } from '../host.ts';
import { JobIndex, type RedisState } from '../jobs/job-index.ts';
import { inJobProcess, type Orders } from '../jobs/job-process.ts';
import { Submissions } from '../jobs/submissions.ts';
import { LiveModels } from '../models/live-models.ts';
import { Schedules } from '../schedules/schedules.ts';

const MAX_JOB_PROCESSES = 8;

/** `own` is a trusted job from the command line, with its file's location. HTTP requests never have one. */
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
  readonly relayProblem: () => string | undefined;
  readonly readCluster: () => Promise<ClusterStatus>;
  /** Makes the leader check the home for new work now, without waiting for its next poll. */
  readonly wake: () => void;
}

export interface ServiceOptions {
  readonly driver?: DriverParts;
  readonly needsToken?: boolean;
  /** Stops the promotion or rollback of a command that has no driver to ask. */
  readonly signal?: AbortSignal;
  /** Told of failures that no request is waiting on. */
  readonly onTrouble?: (error: unknown) => void;
}

/** The state that the route handlers share, all of which belongs to one home folder. */
export class ServiceParts {
  readonly host: Host;
  readonly options: ServiceOptions;
  readonly jobs: JobIndex;
  readonly submissions: Submissions;
  readonly schedules: Schedules;
  readonly models: LiveModels;
  #jobProcesses = 0;

  constructor(host: Host, options: ServiceOptions = {}) {
    this.host = host;
    this.options = options;
    this.jobs = new JobIndex(host.home, options.driver?.redisState);
    this.submissions = new Submissions(host.home);
    this.schedules = new Schedules(host.home);
    this.models = new LiveModels(host, this);
  }

  readonly onTrouble = (error: unknown): void => this.options.onTrouble?.(error);

  readonly scheduledJob = (name: string): JobText | undefined => this.schedules.find(name)?.text;

  requireDriver(): DriverParts {
    if (this.options.driver) return this.options.driver;
    throw new InputError(
      'NO_DRIVER',
      'This needs a driver. Start halfstep driver, and give its Redis as --master.',
    );
  }

  /** Runs a request's work in a child process. The number of such processes at once is limited. */
  async runInJobProcess<Kind extends 'check' | 'promote'>(
    kind: Kind,
    given: Orders[Kind]['given'],
    signal?: AbortSignal,
  ): Promise<Orders[Kind]['result']> {
    if (this.#jobProcesses >= MAX_JOB_PROCESSES)
      throw new HalfstepError(
        'TOO_BUSY',
        `${MAX_JOB_PROCESSES} submissions or promotions are under way. Try again shortly.`,
      );
    this.#jobProcesses++;
    return inJobProcess(this.host, kind, given, signal).finally(() => this.#jobProcesses--);
  }
}
