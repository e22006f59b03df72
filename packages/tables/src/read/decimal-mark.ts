/** Patterns, for JavaScript and DuckDB alike, of numbers that can have only one decimal mark. */
export const SHOWS_DECIMAL = {
  ',': String.raw`^[-+−]?((\d*,(\d{1,2}|\d{4,})|(0?|\d{4,}),\d+|\d{1,3}([. ]\d{3})+,\d+|\d{1,3}(\.\d{3}){2,})|\d,\d+[eE][-+]?\d+)$`,
  '.': String.raw`^[-+−]?((\d*\.(\d{1,2}|\d{4,})|(0?|\d{4,})\.\d+|\d{1,3}([, ]\d{3})+\.\d+|\d{1,3}(,\d{3}){2,})|\d\.\d+[eE][-+]?\d+)$`,
} as const;

/** The decimal mark of these values, if they show exactly one. */
export function shownDecimal(values: readonly string[]): '.' | ',' | undefined {
  const shown = (['.', ','] as const).filter((mark) => {
    const pattern = new RegExp(SHOWS_DECIMAL[mark]);
    return values.some((value) => pattern.test(value));
  });
  return shown.length === 1 ? shown[0] : undefined;
}
