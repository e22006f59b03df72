/** What a build says about stored files, by the name of each question. */
export type Answers = Record<string, unknown>;

/** One kind of stored thing. It has a folder of its name, beside the folder `inputs` that all of them read. */
export interface Subject {
  /** How far a number may be from the recorded one. It is 0 where numbers are read and not computed. */
  readonly tolerance: number;
  /** Has the build store it. Only the recorder calls this, so it may change from release to release. */
  store(folder: string): Promise<void>;
  /** Opens a copy. Every release is asked the same, so questions may be added but never changed. */
  ask(folder: string): Promise<Answers>;
}

/** Processors and kernels differ in the last bits of float32, and a fit carries that through its iterations. */
export const SCORE_TOLERANCE = 1e-4;
