import { z } from 'zod';

export const logisticSchema = z.strictObject({
  regParam: z.number().min(0).default(0).describe('Strength of the penalty on the coefficients'),
  elasticNetParam: z.number().min(0).max(1).default(0).describe('Share of the penalty that is L1; 0 is L2'),
  maxIter: z.int().min(0).max(100_000).default(100).describe('Most iterations of the optimiser'),
  tol: z.number().min(0).default(1e-6).describe('Stop when the gradient or the gain is this small'),
  fitIntercept: z.boolean().default(true).describe('Fit an intercept, which is never penalised'),
  standardization: z
    .boolean()
    .default(true)
    .describe('Penalise the coefficients of features scaled to unit variance'),
});

export type LogisticParams = z.output<typeof logisticSchema>;
