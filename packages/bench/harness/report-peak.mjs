// Preloaded into a command. At its exit, prints its peak resident bytes and, on Linux, the sum of its descendants'.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { setInterval } from 'node:timers';
import { isMainThread } from 'node:worker_threads';

const peaks = new Map();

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
  if (existsSync('/proc')) setInterval(noteDescendants, 1000).unref();
  process.on('exit', () => {
    const others = [...peaks.values()].reduce((sum, peak) => sum + peak, 0);
    console.error('peak', process.resourceUsage().maxRSS * 1024, others);
  });
}
