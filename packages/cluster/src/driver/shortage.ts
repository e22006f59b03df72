import { formatBytes } from '@halfstep/errors';
import type { Task } from '@halfstep/executor';
import { describeBuild, sameBuild, type Build, type WorkerRecord } from '../protocol.ts';
import type { MasterAddress } from '../redis/master-address.ts';
import type { Roster } from '../registry.ts';
import { totalBytes, type Need } from '../store/footprint.ts';

/** The suggested memory has a margin, since other blocks may be somewhat larger than this one. */
const HEADROOM = 1.25;

export function noWorkersMessage({ label, options: { username = '', password } }: MasterAddress): string {
  const login = `${encodeURIComponent(username)}${password === undefined ? '' : ':***'}`;
  const master = login ? label.replace('://', `://${login}@`) : label;
  return `No workers have joined the cluster at ${label}. Start one with: halfstep worker --master '${master}'`;
}

/** Why no worker of the roster can take a task. */
export function explainShortage(
  { task, needs }: { readonly task: Task; readonly needs: readonly Need[] },
  { workers, incompatible }: Roster,
  driver: Build,
  address: MasterAddress,
): string {
  const [largest] = workers
    .filter((worker) => sameBuild(worker, driver) && !worker.draining)
    .sort((left, right) => right.cacheBytes - left.cacheBytes);
  if (largest) return tooLargeMessage(task, needs, largest);
  const refused = [...incompatible, ...workers].find((worker) => !sameBuild(worker, driver));
  if (!refused) return noWorkersMessage(address);
  return `Worker ${refused.name} is refused: it runs ${describeBuild(refused)}, and this driver runs ${describeBuild(driver)}. Install the same release on both.`;
}

function tooLargeMessage(task: Task, needs: readonly Need[], largest: WorkerRecord): string {
  const total = totalBytes(needs);
  const matrices = totalBytes(needs.filter(({ kind }) => kind === 'matrix'));
  const megabytes = Math.ceil((HEADROOM * total + largest.memoryBytes - largest.cacheBytes) / 2 ** 20);
  const problem = `Block ${task.block} of stage "${task.stage}" needs ${formatBytes(total)}, and the largest worker offers ${formatBytes(largest.cacheBytes)} of its ${formatBytes(largest.memoryBytes)}.`;
  const moreMemory = `a worker with --memory ${megabytes}m`;
  const remedy = task.advice?.toFit({ blocks: total - matrices, matrices, room: largest.cacheBytes });
  return remedy ? `${problem} ${remedy}, or start ${moreMemory}.` : `${problem} Start ${moreMemory}.`;
}
