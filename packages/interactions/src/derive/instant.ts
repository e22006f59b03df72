import { InputError, quoteValue } from '@halfstep/errors';

const ISO_TIME =
  /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(:\d\d)?(?:(?<=:\d\d:\d\d)\.(\d{1,6}))? ?(Z|[+-]\d\d:\d\d)?)?$/;

/** A moment given as a setting, in microseconds since 1970. Text is ISO 8601, and UTC unless it has an offset. */
export function parseInstant(setting: string, value: string | Date): bigint {
  if (value instanceof Date && !Number.isNaN(value.getTime())) return BigInt(value.getTime()) * 1000n;
  const [, date, minute = '00:00', second = ':00', fraction = '', zone = 'Z'] =
    ISO_TIME.exec(String(value).trim()) ?? [];
  const milliseconds = Date.parse(`${date}T${minute}${second}${zone}`);
  // Date.parse would take 30 February as a day in March.
  if (!date || Number.isNaN(milliseconds) || !new Date(date).toISOString().startsWith(date)) {
    throw new InputError(
      'BAD_OPTION',
      `${setting} is ${quoteValue(value)}, which is not a date. Write it as 2024-03-31 or 2024-03-31T18:00:00+08:00.`,
    );
  }
  return BigInt(milliseconds) * 1000n + BigInt(fraction.padEnd(6, '0'));
}

/** Text that `parseInstant` reads back to the microsecond. */
export function formatInstant(microseconds: bigint): string {
  const fraction = ((microseconds % 1_000_000n) + 1_000_000n) % 1_000_000n;
  const digits = fraction === 0n ? '' : `.${String(fraction).padStart(6, '0')}`;
  return new Date(Number((microseconds - fraction) / 1000n)).toISOString().replace('.000Z', `${digits}Z`);
}
