import type { Executor, Session, SessionOptions } from '@halfstep/executor';
import { parseMasterAddress } from '../redis/master-address.ts';
import { readTimeouts, type Timeouts } from '../timeouts.ts';
import { ClusterSession, type Cluster } from './cluster-session.ts';

export interface ClusterOptions {
  /** A redis:// or rediss:// URL. */
  readonly master: string;
  /** The halfstep version. Only workers that run the same version are given tasks. */
  readonly version: string;
  /** Overrides the timeouts from the environment and the defaults. */
  readonly timeouts?: Partial<Timeouts>;
}

/** Runs tasks on the workers of one Redis. It connects when a session is opened. */
export class ClusterExecutor implements Executor {
  readonly #cluster: Cluster;
  #sessions: ClusterSession[] = [];

  constructor({ master, version, timeouts }: ClusterOptions) {
    this.#cluster = {
      address: parseMasterAddress(master),
      version,
      timeouts: { ...readTimeouts(), ...timeouts },
    };
  }

  async open(options: SessionOptions): Promise<Session> {
    const session = await ClusterSession.open(this.#cluster, options);
    this.#sessions = [...this.#sessions.filter(({ closed }) => !closed), session];
    return session;
  }

  async close(): Promise<void> {
    await Promise.all(this.#sessions.splice(0).map((session) => session.close()));
  }
}
