import type { Home, JobEvent } from '@halfstep/pipeline';

/** What the service is given by the program that it runs in. */
export interface Host {
  readonly home: Home;
  readonly version: string;
  readonly kernel: string;
  /** The script that calls `serveOrder` when it runs as a process, and `serveModel` as a thread. */
  readonly jobEntry: string;
  /** The folder of the built status page. */
  readonly pageFolder: string;
  /** How many jobs share the memory cap with this process. Only a driver sets it. */
  readonly concurrency?: number;
  /** Turns an event into log lines, worded as the command line words them. */
  readonly describe: (event: JobEvent) => readonly string[];
}
