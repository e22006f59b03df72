import { redactValue } from '@halfstep/errors';
import type { Job } from './job-schema.ts';

/** The job as plain JSON that is safe to store and to show. */
export function withoutSecrets(job: Job): Record<string, unknown> {
  const hide = (key: string, value: unknown): unknown => {
    if ((key === 'password' || key === 'webhook') && value !== undefined) return '***';
    if (key === 'source' && typeof value !== 'string') return '(in memory)';
    return typeof value === 'string' ? redactValue(value) : value;
  };
  return JSON.parse(JSON.stringify(job, hide)) as Record<string, unknown>;
}

/** Whether a job's text, comments and all, may have a secret written out where a `${NAME}` could stand. */
export function holdsSecret(text: string): boolean {
  const written = text.replace(/\$\{\w+(?::-([^}\n]*))?\}/g, (_, fallback?: string) => fallback || '\0');
  const inUrl = /:\/\/[^\s:/]*:(?!\0@)[^\n]*@/;
  const afterKey =
    /(password|pwd|token|secret|api_?key|webhook)["']?\s*[:=](?!\s*["']?\0["']?(?:[\s,}&]|$))/i;
  return inUrl.test(written) || afterKey.test(written);
}
