import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadKernel, packageRoot } from '@halfstep/kernel';

export const version: string = (
  JSON.parse(readFileSync(join(packageRoot(), 'package.json'), 'utf8')) as { version: string }
).version;

/** `native-avx512`, `native-avx2`, `native-baseline` or `portable`. */
export function activeKernel(): string {
  return loadKernel().name;
}
