const ARROW = ' -> ';
/** Matches where a step of a path begins. */
const STEP = /[.[({]| = | -> /g;

/**
 * The recorded type names that the current ones do not offer. Types are compared by their shape, so a path
 * may come to lead to a newly exported type, or to another one, as long as every name under it is still there.
 */
export function missingTypes(recorded: readonly string[], current: readonly string[]): string[] {
  const offered = new Set(current);
  const exportsAt = new Map<string, string[]>();
  for (const [path, exported] of current.map((name) => name.split(ARROW)))
    if (exported !== undefined) exportsAt.set(path, [...(exportsAt.get(path) ?? []), exported]);

  const isOffered = (name: string): boolean =>
    offered.has(name) ||
    [...name.matchAll(STEP)].some(({ index }) =>
      exportsAt.get(name.slice(0, index))?.some((exported) => isOffered(exported + name.slice(index))),
    );

  /** `entered` ends the search in types that lead back to themselves. */
  function lostUnder(name: string, entered: readonly string[]): string[] {
    if (isOffered(name)) return [];
    const [path, exported] = name.split(ARROW);
    if (exported === undefined || !isOffered(path)) return [name];
    if (entered.includes(exported)) return [];
    return recorded
      .filter((each) => each.search(STEP) === exported.length && each.startsWith(exported))
      .flatMap((each) => lostUnder(path + each.slice(exported.length), [...entered, exported]));
  }

  return recorded.flatMap((name) => lostUnder(name, []));
}
