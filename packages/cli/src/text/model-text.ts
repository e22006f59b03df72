import type { ModelView } from '@halfstep/service';

/** What someone must see to, whatever the output's format: an unfinished release, and files that cannot be read. */
export function troublesOf({ name, release, problems = [] }: ModelView): string[] {
  return [...(release?.state === 'unfinished' ? [`${name}: ${release.message}`] : []), ...problems];
}
