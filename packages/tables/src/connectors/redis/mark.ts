import { awaitTurn } from '@halfstep/storage';
import type { RedisDestination } from './address.ts';
import { explainUnasked } from './failures.ts';
import { isUnlocked } from './key-lock.ts';
import { Primary } from './primary.ts';
import { READ_MARK } from './scripts.ts';
import { keySetOf, type KeySet } from './staging-key.ts';

export async function markOfKey(primary: Primary, keys: KeySet): Promise<string | undefined> {
  for (let cursor = '0'; ;) {
    const [next, mark] = (await primary.run(READ_MARK, [keys.live, keys.mark], [cursor])) as [
      string,
      string?,
    ];
    if (next === '0') return mark;
    cursor = next;
  }
}

export async function readRedisMark(
  destination: RedisDestination,
  signal?: AbortSignal,
): Promise<string | undefined> {
  const { name, key } = destination;
  try {
    const keys = await keySetOf(key);
    const primary = await Primary.connect(destination, signal);
    return await awaitTurn(async () => ((await isUnlocked(primary, keys.lock)) ? undefined : name), signal)
      .then(() => markOfKey(primary, keys))
      .finally(() => primary.disconnect());
  } catch (error) {
    throw explainUnasked(error, name);
  }
}
