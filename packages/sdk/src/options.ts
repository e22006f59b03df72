import type { JobEvent, JobSettings } from '@halfstep/pipeline';

/** Ids are kept as text; a number stands for its plain digits. */
export type Id = string | number | bigint;

/** How to find and read the columns of a source. Everything is detected when left out. */
export type SourceOptions = Omit<Exclude<JobSettings['interactions'], string>, 'source'>;

export interface LimitOptions {
  /**
   * A cap on the whole process while the call lasts, in bytes or as text such as "4g". What does not fit goes to
   * disk. By default HALFSTEP_MEMORY, or three quarters of the machine's memory.
   */
  readonly memory?: number | string;
  /** The folder for scratch files, checkpoints and run records. By default HALFSTEP_HOME, or `.halfstep`. */
  readonly home?: string;
}

export interface ComputeOptions extends LimitOptions {
  /** `local[N]`, `local-cluster[W,C]` or a `redis://` URL. By default HALFSTEP_MASTER, or every core here. */
  readonly master?: string;
  readonly signal?: AbortSignal;
  /** Without it, warnings go to `process.emitWarning`. */
  readonly onWarning?: (message: string) => void;
}

export interface RunOptions extends ComputeOptions {
  /** Told of every stage, iteration, task and finding, and of how far a long step has got. */
  readonly onProgress?: (event: JobEvent) => void;
}

let defaults: Pick<ComputeOptions, 'signal' | 'onWarning'> = {};

/** Lets the interactive shell stop any call with Ctrl-C, and show its warnings. */
export function setDefaults(options: typeof defaults): void {
  defaults = options;
}

export function signalOf({ signal }: ComputeOptions): AbortSignal | undefined {
  return signal && defaults.signal ? AbortSignal.any([signal, defaults.signal]) : (signal ?? defaults.signal);
}

export function warnerOf({ onWarning }: ComputeOptions): (message: string) => void {
  return onWarning ?? defaults.onWarning ?? ((message) => process.emitWarning(message, 'HalfstepWarning'));
}

export function listenerOf(options: RunOptions): (event: JobEvent) => void {
  const warn = warnerOf(options);
  return (event) => {
    options.onProgress?.(event);
    if (event.type === 'warning' || event.type === 'waiting') warn(event.message);
  };
}
