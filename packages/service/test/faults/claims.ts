/** What a message says of each destination, as a reader would take it: a version's id, `before`, or `unknown`. */
export function claimsIn(message: string, destinations: string[]) {
  const claims: Record<string, string> = {};
  const said = message.split(/(?<=\.)\s/);
  for (const name of destinations) {
    const naming = said.filter((sentence) => sentence.includes(name));
    const known = naming.flatMap((sentence) => {
      if (sentence.startsWith(`What ${name} holds is unknown`)) return 'unknown';
      return (
        /holds? version (\S+)\.$/.exec(sentence)?.[1] ??
        (/same rows as before/.test(sentence) ? 'before' : [])
      );
    });
    const isUnchanged = /is unchanged\.|[Nn]othing was changed|changed nothing/.test(message);
    claims[name] = [...new Set(known)].join(' or ') || (isUnchanged ? 'before' : 'not said');
  }
  return {
    holdings: claims,
    live: /Version (\S+) (?:is|stays) live\.(?!.*Version \S+ is live)/s.exec(message)?.[1],
    repair: /To finish it, run: halfstep (.*)/.exec(message)?.[1].split(' '),
  };
}

/** The same, from the field that the record, the webhook and the API have. */
export function claimsOfField(destinations: { destination: string; holds: string; version?: string }[]) {
  return Object.fromEntries(
    destinations.map(({ destination, holds, version }) => [
      destination,
      version ?? (holds === 'old' ? 'before' : holds),
    ]),
  );
}
