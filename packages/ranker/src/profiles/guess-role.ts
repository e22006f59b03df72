type Values = readonly (string | null)[];

/** Numbers, dates, flags and links. Counts and dates may tell of the future, so they are used only when declared. */
const NOT_WORDS = /^([-+]?[\d.,:/ TZ+-]+(e[-+]?\d+)?|true|false|null|nan|\\N|\w+:\/\/\S+)$/i;
const JOINED = /^\[.*\]$|\||^[^\s,]+(,[^\s,]+)+$/;

/** What a column of an items table holds, from all its values and whatever their order. */
export function guessRole(column: Values): 'text' | 'categorical' | 'list' | undefined {
  const values = column.filter((value): value is string => Boolean(value?.trim()));
  const share = (test: (value: string) => boolean): number => values.filter(test).length / values.length;
  if (values.length === 0 || share((value) => NOT_WORDS.test(value.trim())) > 0.9) return undefined;
  if (share((value) => JOINED.test(value)) > 0.25) return 'list';
  const distinct = new Set(values).size / values.length;
  return distinct > 0.9 || (distinct > 0.2 && share((value) => /\S\s+\S/.test(value)) > 0.5)
    ? 'text'
    : 'categorical';
}

export function separatorOf(column: Values): string {
  const countOf = (mark: string): number => column.filter((value) => value?.includes(mark)).length;
  return countOf('|') > countOf(',') ? '|' : ',';
}
