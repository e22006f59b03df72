/** Fixed dates, in seconds since 1970, so that the data never depends on the day it is generated. */
export const FIRST_CREATION = Date.UTC(2015, 0, 1) / 1000;
export const FIRST_STAR = Date.UTC(2022, 0, 1) / 1000;
export const LAST_CREATION = Date.UTC(2024, 0, 1) / 1000;
export const LAST_STAR = Date.UTC(2025, 0, 1) / 1000 - 1;

const DAY = 86_400;
const TWO_DIGITS = Array.from({ length: 60 }, (_, number) => String(number).padStart(2, '0'));
/** Dates are cached by day, as formatting one for each star would take longer than generating the stars. */
const dateOfDay = new Map<number, string>();

/** UTC, spelled so that MySQL takes it as a DATETIME. */
export function formatSeconds(seconds: number): string {
  const day = Math.floor(seconds / DAY);
  const date = dateOfDay.get(day) ?? new Date(seconds * 1000).toISOString().slice(0, 10);
  dateOfDay.set(day, date);
  const minutes = Math.floor((seconds % DAY) / 60);
  return `${date} ${TWO_DIGITS[Math.floor(minutes / 60)]}:${TWO_DIGITS[minutes % 60]}:${TWO_DIGITS[seconds % 60]}`;
}
