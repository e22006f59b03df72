/** Whether the metric is an error, of which less is better. */
export function isError(metric: string): boolean {
  return /^(rmse|mse|mae)$/i.test(metric);
}

export function baselineName(metric: string): string {
  return isError(metric) || /^r2$/i.test(metric) ? 'mean rating' : 'most popular';
}
