export interface IterationRecord {
  readonly seconds: number;
  /** The whole objective, penalty included, divided by the number of ratings. */
  readonly loss: number;
}

export type FitEvent =
  | ({ readonly type: 'iteration'; readonly iteration: number; readonly maxIter: number } & IterationRecord)
  | { readonly type: 'checkpoint'; readonly iteration: number }
  /** The fit goes on from the checkpoint of this iteration. */
  | { readonly type: 'resume'; readonly iteration: number; readonly iterations: readonly IterationRecord[] }
  | { readonly type: 'warning'; readonly message: string };
