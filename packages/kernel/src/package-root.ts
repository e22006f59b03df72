import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The folder of halfstep's own package.json. This file's depth below it differs in source and in the bundle. */
export function packageRoot(): string {
  const start = dirname(fileURLToPath(import.meta.url));
  for (let folder = start; ; folder = dirname(folder)) {
    if (packageNameIn(folder) === 'halfstep') return folder;
    if (folder === dirname(folder)) {
      throw new Error(`No package.json named "halfstep" lies above ${start}. Keep halfstep out of bundles.`);
    }
  }
}

function packageNameIn(folder: string): unknown {
  const path = join(folder, 'package.json');
  return existsSync(path) ? (JSON.parse(readFileSync(path, 'utf8')) as { name?: unknown }).name : undefined;
}
