import { randomBytes } from 'node:crypto';

/** Every staging key of `key` starts with this, so that one pattern gives an account all of them. */
export function stagingPrefix(key: string): string {
  return `${key}:staging:`;
}

/** A new name in the same hash slot as `key`, since a cluster or a proxy renames only within one. */
export async function newStagingKey(key: string): Promise<string> {
  const start = stagingPrefix(key) + randomBytes(8).toString('hex');
  if (!/[{}]/.test(key)) return `${start}{${key}}`;
  // A key with a hash tag passes at once. One with stray braces, such as `a{}b`, can be given no tag, but one
  // ending in 16,384 hashes to its slot.
  const { slotOf } = await import('@halfstep/redis');
  const slot = slotOf(key);
  for (let count = 0; ; count++) {
    const name = start + count.toString(36);
    if (slotOf(name) === slot) return name;
  }
}
