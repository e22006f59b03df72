/** Where the present answer departs from the recorded one. An object may gain keys, as a release may say more. */
export function differences(recorded: unknown, present: unknown, tolerance: number, place: string): string[] {
  const within = (key: string, part: unknown, name: string): string[] =>
    differences(part, (present as Record<string, unknown>)[key], tolerance, `${place}${name}`);

  if (Array.isArray(recorded) && Array.isArray(present)) {
    return recorded.length === present.length
      ? recorded.flatMap((part, at) => within(String(at), part, `[${at}]`))
      : [`${place} had ${recorded.length} entries, and now has ${present.length}`];
  }
  if (isObject(recorded) && isObject(present))
    return Object.entries(recorded).flatMap(([key, part]) => within(key, part, `.${key}`));
  const isSame =
    typeof recorded === 'number' && typeof present === 'number'
      ? Math.abs(recorded - present) <= tolerance
      : recorded === present;
  return isSame ? [] : [`${place} was ${JSON.stringify(recorded)}, and is now ${JSON.stringify(present)}`];
}

function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
