import type { Interval } from '@halfstep/service/api';
import { formatScore as formatWithin, formatWithInterval } from '@halfstep/errors/score-text';

const whole = new Intl.NumberFormat('en-US', { maximumFractionDigits: 0 });
const precise = new Intl.NumberFormat('en-US', { maximumSignificantDigits: 4 });
const day = new Intl.DateTimeFormat('en-US', { month: 'short', day: 'numeric' });
const clock = new Intl.DateTimeFormat('en-GB', { timeStyle: 'medium' });

export const NONE = '–';

export function formatCount(count: number | undefined): string {
  return count === undefined ? NONE : whole.format(count);
}

export function plural(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** To the digits that `interval` supports, if there is one. JSON turns a score that is not a number into null. */
export function formatScore(value: number | null | undefined, interval?: Interval): string {
  if (value === undefined || value === null) return NONE;
  if (interval) return formatWithin(value, interval);
  const size = Math.abs(value);
  if (size >= 1000) return whole.format(value);
  if (size === 0) return '0';
  return size < 1e-4 ? value.toExponential(2) : value.toFixed(size < 1 ? 4 : size < 10 ? 3 : 2);
}

/** `0.044 (0.021 to 0.078)`, or the score alone if it has no interval. */
export function formatEstimate(value: number | null | undefined, interval?: Interval): string {
  return interval && typeof value === 'number' ? formatWithInterval(value, interval) : formatScore(value);
}

export function formatNumber(value: number): string {
  return precise.format(value);
}

export function formatSeconds(seconds: number | undefined): string {
  if (seconds === undefined) return NONE;
  if (seconds < 0.9995) return `${Math.round(Math.max(seconds, 0) * 1000)} ms`;
  if (seconds < 9.95) return `${seconds.toFixed(1)} s`;
  const rounded = Math.round(seconds);
  if (rounded < 60) return `${rounded} s`;
  if (rounded < 3600) return `${Math.floor(rounded / 60)} min ${rounded % 60} s`;
  return `${Math.floor(rounded / 3600)} h ${Math.floor((rounded % 3600) / 60)} min`;
}

export function formatBytes(bytes: number): string {
  const power = Math.min(Math.floor(Math.log2(Math.max(bytes, 1)) / 10), 4);
  const size = bytes / 1024 ** power;
  return `${size.toFixed(power > 0 && size < 10 ? 1 : 0)} ${['B', 'KB', 'MB', 'GB', 'TB'][power]}`;
}

export function formatDay(time: string | number): string {
  return day.format(new Date(time));
}

export function formatClock(time: string | number): string {
  return clock.format(new Date(time));
}

export function formatMoment(time: string | number): string {
  return `${formatDay(time)}, ${formatClock(time)}`;
}

export function formatRelative(time: string | number, now: number): string {
  const ahead = (new Date(time).getTime() - now) / 1000;
  const size = Math.abs(ahead);
  if (size < 60) return ahead > 5 ? 'in under a minute' : 'just now';
  const [unit, name] = size < 3600 ? [60, 'min'] : size < 2 * 86_400 ? [3600, 'h'] : [86_400, 'days'];
  const amount = `${Math.floor(size / unit)} ${name}`;
  return ahead > 0 ? `in ${amount}` : `${amount} ago`;
}

/** A job's setting, as its file would have it. */
export function formatSetting(value: unknown): string {
  return typeof value === 'string' ? value : JSON.stringify(value);
}
