import { formatBytes } from '@halfstep/errors';
import type { Task } from '@halfstep/executor';
import type { RedisAddress } from '@halfstep/redis';
import { capFor, sizeFlag } from '@halfstep/resources';
import { describeBuild, sameBuild, type Build, type WorkerRecord } from '../protocol.ts';

import type { Roster } from '../registry.ts';
import type { Assignment } from './lane.ts';

/** The suggested memory has a margin, since other blocks may be somewhat larger than this one. */
const HEADROOM = 1.25;

export function noWorkersMessage({ label, options: { username = '', password } }: RedisAddress): string {
  const login = `${encodeURIComponent(username)}${password === undefined ? '' : ':***'}`;
  const master = login ? label.replace('://', `://${login}@`) : label;
  return `No workers have joined the cluster at ${label}. Start one with: halfstep worker --master '${master}'`;
}

/** Why no worker of the roster can take a task. */
export function explainShortage(
  { task, data: { bytes } }: Assignment,
  { workers, incompatible }: Roster,
  driver: Build,
  address: RedisAddress,
): string {
  const [largest] = workers
    .filter((worker) => sameBuild(worker, driver) && !worker.draining)
    .sort((left, right) => right.cacheBytes - left.cacheBytes);
  if (largest) return tooLargeMessage(task, bytes, largest);
  const refused = [...incompatible, ...workers].find((worker) => !sameBuild(worker, driver));
  if (!refused) return noWorkersMessage(address);
  return `Worker ${refused.name} is refused: it runs ${describeBuild(refused)}, and this driver runs ${describeBuild(driver)}. Install the same release on both.`;
}

function tooLargeMessage(task: Task, bytes: number, largest: WorkerRecord): string {
  const cap = sizeFlag(capFor(HEADROOM * bytes));
  const problem = `Block ${task.block} of stage "${task.stage}" needs ${formatBytes(bytes)}, and the largest worker offers ${formatBytes(largest.cacheBytes)} of its ${formatBytes(largest.memoryBytes)}.`;
  const moreMemory = `a worker with --memory ${cap}`;
  const remedy = task.advice?.toFit({ bytes, room: largest.cacheBytes });
  return remedy ? `${problem} ${remedy}, or start ${moreMemory}.` : `${problem} Start ${moreMemory}.`;
}
