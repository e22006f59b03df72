import { createRequire } from 'node:module';
import { dottedName, InputError, messageOf, quoteValue, type NameOf } from '@halfstep/errors';
import type * as CronParser from 'cron-parser';
import type { Job } from './job-schema.ts';

const FIELDS = ['second', 'minute', 'hour', 'day', 'month', 'weekday'];

/** The next run after `moment`. It uses BullMQ's own parser, so that the two agree on the days when clocks change. */
export function timeAfter(
  { cron, tz }: NonNullable<Job['schedule']>,
  moment: string,
  nameOf: NameOf = dottedName,
): Date {
  // On demand, so that a job with no schedule does not wait for it.
  const { CronExpressionParser } = createRequire(import.meta.url)('cron-parser') as typeof CronParser;
  try {
    new Intl.DateTimeFormat('en', { timeZone: tz });
  } catch {
    throw new InputError(
      'BAD_SCHEDULE',
      `${nameOf(['schedule', 'tz'])} is ${quoteValue(tz)}, which is no time zone. Name one such as Asia/Taipei or UTC.`,
    );
  }
  try {
    // The parser pads a short pattern, which would turn "0 3" into every minute. It draws H anew each time.
    if (!/^(@\w+|\S+(\s+\S+){4,5})$/.test(cron.trim()))
      throw new Error('it needs five fields, or six with seconds first');
    if (/\bH\b/i.test(cron)) throw new Error('H is not supported');
    checkFields(cron, CronExpressionParser);
    return CronExpressionParser.parse(cron, { tz, currentDate: moment }).next().toDate();
  } catch (error) {
    throw new InputError(
      'BAD_SCHEDULE',
      `${nameOf(['schedule', 'cron'])} is ${quoteValue(cron)}: ${messageOf(error)}. Write minute, hour, day, month and weekday, as in "0 3 * * *".`,
    );
  }
}

/** The parser's own errors do not say which field is at fault. */
function checkFields(cron: string, parser: typeof CronParser.CronExpressionParser): void {
  const values = cron.trim().split(/\s+/);
  if (values.length === 1) return;
  const names = FIELDS.slice(-values.length);
  const check = (...chosen: string[]): void => {
    try {
      parser.parse(values.map((value, at) => (chosen.includes(names[at]) ? value : '*')).join(' '));
    } catch (error) {
      const parts = chosen.map((name) => `${name} ${quoteValue(values[names.indexOf(name)])}`);
      throw new Error(`there is no ${parts.join(' in ')} (${messageOf(error)})`, { cause: error });
    }
  };
  for (const name of names) check(name);
  if (values.at(-1) === '*') check('day', 'month');
}
