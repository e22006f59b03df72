import { randomBytes } from 'node:crypto';

/** Every other key that a publisher of `key` uses starts with this, so that one pattern gives an account all of them. */
export function stagingPrefix(key: string): string {
  return `${key}:staging:`;
}

/** The keys that the scripts work on. */
export interface KeySet {
  readonly live: string;
  /** Says which set `live` holds. */
  readonly mark: string;
  readonly lock: string;
}

export async function keySetOf(key: string): Promise<KeySet> {
  return { live: key, mark: await sideKey(key, 'mark'), lock: await sideKey(key, 'lock') };
}

export function newStagingKey(key: string): Promise<string> {
  return sideKey(key, randomBytes(8).toString('hex'));
}

/** A name in the same hash slot as `key`, since a cluster or a proxy runs a script only within one. */
async function sideKey(key: string, label: string): Promise<string> {
  const start = stagingPrefix(key) + label;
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
