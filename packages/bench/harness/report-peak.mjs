// Preloaded into a command. At its exit, prints its peak resident bytes, the most disk that it took and, on Linux,
// the peaks of its descendants.
import { existsSync, readdirSync, readFileSync, statfsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { setInterval } from 'node:timers';
import { isMainThread } from 'node:worker_threads';

const peaks = new Map();
const frees = [];

function noteDisk() {
  const { bavail, bsize } = statfsSync(tmpdir());
  frees.push(bavail * bsize);
}

function statusOf(pid) {
  try {
    const text = readFileSync(`/proc/${pid}/status`, 'utf8');
    const field = (name) => Number(new RegExp(`^${name}:\\s+(\\d+)`, 'm').exec(text)?.[1] ?? 0);
    return [{ pid: Number(pid), parent: field('PPid'), peak: field('VmHWM') * 1024 }];
  } catch {
    // It has ended since the listing.
    return [];
  }
}

function noteDescendants() {
  const all = readdirSync('/proc').filter(Number).flatMap(statusOf);
  const family = new Set([process.pid]);
  for (const member of family) {
    for (const { pid, peak } of all.filter(({ parent }) => parent === member)) {
      family.add(pid);
      peaks.set(pid, Math.max(peak, peaks.get(pid) ?? 0));
    }
  }
}

if (isMainThread) {
  noteDisk();
  setInterval(noteDisk, 1000).unref();
  if (existsSync('/proc')) setInterval(noteDescendants, 1000).unref();
  process.on('exit', () => {
    const others = [...peaks.values()].sort((left, right) => right - left);
    console.error('peak', process.resourceUsage().maxRSS * 1024, frees[0] - Math.min(...frees), ...others);
  });
}
