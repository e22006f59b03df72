import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The names that programs can depend on, by kind. */
export type Surface = Record<string, string[]>;

export const CHECKOUT: string = fileURLToPath(new URL('../../../..', import.meta.url));
export const BIN: string = join(CHECKOUT, 'bin/halfstep.js');
export const LIBRARY: string = join(CHECKOUT, 'dist/index.js');
export const RECORDER = 'npx tsx packages/releases/test/surface/record.ts';
export const FIXTURES: string = fileURLToPath(new URL('../fixtures', import.meta.url));

export function releases(): string[] {
  const folders = readdirSync(FIXTURES, { withFileTypes: true }).filter((entry) => entry.isDirectory());
  return folders.map(({ name }) => name).sort();
}

export function recordedSurface(release: string): Surface {
  const file = join(FIXTURES, release, 'surface.json');
  if (existsSync(file)) return JSON.parse(readFileSync(file, 'utf8'));
  throw new Error(`${file} is missing. Run: ${RECORDER} ${release}`);
}

/** Sorts the kinds and their names, and drops repeats, so that two records can be compared line by line. */
export function sorted(surface: Surface): Surface {
  const kinds = Object.keys(surface).sort();
  return Object.fromEntries(kinds.map((kind) => [kind, [...new Set(surface[kind])].sort()]));
}

/** Words a failure. The names are listed in full, since the test runner would cut a long list short. */
export function lossMessage(release: string, kind: string, lost: readonly string[]): string {
  return `These names of release ${release} are gone (${kind}):\n  ${lost.join('\n  ')}\n`;
}
