import { createHash } from 'node:crypto';
import { closeSync, openSync, readdirSync, readSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { RunRecord } from '../../pipeline/src/index.ts';

export function megabytes(bytes: number): string {
  return `${Math.round(bytes / 2 ** 20)} MB`;
}

export function describeStages({ stages }: RunRecord): string {
  return stages.map(({ stage, seconds }) => `${stage} ${seconds?.toFixed(1)} s`).join(', ');
}

/** Of a file, or of the files in a folder. */
export function digestOf(path: string): string {
  if (statSync(path).isDirectory())
    return readdirSync(path)
      .sort()
      .map((name) => digestOf(join(path, name)))
      .join();
  const [hash, fd, buffer] = [createHash('sha256'), openSync(path, 'r'), Buffer.alloc(2 ** 24)];
  for (let count; (count = readSync(fd, buffer)) > 0;) hash.update(buffer.subarray(0, count));
  closeSync(fd);
  return hash.digest('hex');
}
