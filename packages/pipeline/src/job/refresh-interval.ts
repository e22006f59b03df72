import { z } from 'zod';

const SECONDS_IN: Readonly<Record<string, number>> = { s: 1, m: 60, h: 3600, d: 86_400 };
const INTERVAL = /^(\d+(?:\.\d+)?) ?(s|m|h|d|min|seconds?|minutes?|hours?|days?)$/i;

/** NaN for text that is no interval. */
export function secondsOf(interval: string): number {
  const [, amount, unit = ''] = INTERVAL.exec(interval.trim()) ?? [];
  return Number(amount) * SECONDS_IN[unit.charAt(0).toLowerCase()];
}

export const refreshInterval = z
  .string('must be text such as 5m')
  .refine(
    (text) => secondsOf(text) >= 1,
    'must be at least a second, with the unit s, m, h or d, such as 5m',
  );
