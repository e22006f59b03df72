import { LocalExecutor, type Executor, type Session, type SessionOptions } from '@halfstep/executor';
import { machineCores } from '@halfstep/resources';
import { parseMasterAddress } from '../redis/master-address.ts';
import { readTimeouts, type Timeouts } from '../timeouts.ts';
import { ClusterSession, type Cluster } from './cluster-session.ts';

export interface ClusterOptions {
  /** A redis:// or rediss:// URL. */
  readonly master: string;
  /** The halfstep version. Only workers that run the same version are given tasks. */
  readonly version: string;
  /** A module that calls `serveTasks`, for the driver's own threads. */
  readonly threadEntry: URL;
  /** Overrides the timeouts from the environment and the defaults. */
  readonly timeouts?: Partial<Timeouts>;
}

/** Runs tasks on the workers of one Redis or Redis Cluster. It connects when a session is opened. */
export class ClusterExecutor implements Executor {
  readonly #cluster: Cluster;
  #sessions: ClusterSession[] = [];

  constructor({ master, version, threadEntry, timeouts }: ClusterOptions) {
    this.#cluster = {
      address: parseMasterAddress(master),
      version,
      timeouts: { ...readTimeouts(), ...timeouts },
      local: new LocalExecutor(threadEntry, machineCores()),
    };
  }

  async open(options: SessionOptions): Promise<Session> {
    const session = await ClusterSession.open(this.#cluster, options);
    this.#sessions = [...this.#sessions.filter(({ closed }) => !closed), session];
    return session;
  }

  async close(): Promise<void> {
    await Promise.all(this.#sessions.splice(0).map((session) => session.close()));
    await this.#cluster.local.close();
  }
}
