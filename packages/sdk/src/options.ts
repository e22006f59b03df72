import type { JobEvent, JobSettings } from '@halfstep/pipeline';

/** Ids are kept as text; a number stands for its plain digits. */
export type Id = string | number | bigint;

/** How to find and read the columns of a source. Everything is detected when left out. */
export type SourceOptions = Omit<Exclude<JobSettings['interactions'], string>, 'source'>;

export interface ComputeOptions {
  /** `local[N]`, `local-cluster[W,C]` or a `redis://` URL. By default HALFSTEP_MASTER, or every core here. */
  readonly master?: string;
  readonly signal?: AbortSignal;
  /** Without it, warnings go to `process.emitWarning`. */
  readonly onWarning?: (message: string) => void;
}

export interface RunOptions extends ComputeOptions {
  /** The folder for checkpoints and run records. By default HALFSTEP_HOME, or `.halfstep`. */
  readonly home?: string;
  /** Told of every stage, iteration, task and finding. */
  readonly onProgress?: (event: JobEvent) => void;
}

let defaults: Omit<ComputeOptions, 'master'> = {};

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
