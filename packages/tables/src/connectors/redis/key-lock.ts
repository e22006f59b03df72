import { hasDeadOwner } from '@halfstep/resources';
import type { SwapLock } from '../../write/sink.ts';
import type { Primary } from './primary.ts';
import { FIND_HOLDER, RELEASE_LOCK, RENEW_LOCK, TAKE_LOCK } from './scripts.ts';

/** A key that expires unless it is renewed. The swap's script checks it, so no swap can land once it has gone. */
export class KeyLock implements SwapLock {
  readonly order: string;
  readonly #key: string;
  readonly #holder: string;
  readonly #primary: () => Primary;

  constructor(key: string, owner: string, primary: () => Primary) {
    this.order = key;
    this.#key = key;
    this.#holder = holderOf(owner);
    this.#primary = primary;
  }

  async tryTake(): Promise<boolean> {
    const take = async (): Promise<boolean> => (await this.#run(TAKE_LOCK)) === 1;
    return (await take()) || ((await isUnlocked(this.#primary(), this.#key)) && take());
  }

  async renew(): Promise<void> {
    await this.#run(RENEW_LOCK);
  }

  async release(): Promise<void> {
    await this.#run(RELEASE_LOCK);
  }

  #run(script: string): Promise<unknown> {
    return this.#primary().run(script, [this.#key], [this.#holder]);
  }
}

/** The time tells this process from an earlier one that had its id. */
export function holderOf(owner: string): string {
  return `${owner} ${Math.round(performance.timeOrigin)}`;
}

/** Ends the lock of a dead process of this machine, rather than wait for it to expire. */
export async function isUnlocked(primary: Primary, key: string): Promise<boolean> {
  const holder = await primary.run(FIND_HOLDER, [key]);
  if (typeof holder !== 'string') return true;
  const [owner, startedAt] = holder.split(' ');
  if (!hasDeadOwner(owner, Number(startedAt))) return false;
  await primary.run(RELEASE_LOCK, [key], [holder]);
  return true;
}
