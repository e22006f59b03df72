import { sqlString } from '@halfstep/tables';

const TRUE = ['true', 't', 'yes', 'y', '1', '1.0'];
const FALSE = ['false', 'f', 'no', 'n', '0', '0.0'];

/** Undefined for text that spells neither. */
export function parseBoolean(text: string): boolean | undefined {
  const word = text.trim().toLowerCase();
  return TRUE.includes(word) ? true : FALSE.includes(word) ? false : undefined;
}

/** The same as SQL, for trimmed text. */
export function booleanSql(text: string): string {
  const isIn = (words: readonly string[]): string => `lower(${text}) IN (${words.map(sqlString).join(', ')})`;
  return `CASE WHEN ${isIn(TRUE)} THEN true WHEN ${isIn(FALSE)} THEN false END`;
}
