import type { FileCall } from './file-trap.ts';

export const ACTIONS = ['release', 'promotion', 'rollback'] as const;
/** After an `error` a server stays down. A `lost server` is a lost reply after which it does too. */
export const FAULTS = ['error', 'full disk', 'lost reply', 'lost server', 'kill', 'kill -9'] as const;

export type Step =
  | { at: 'mysql' | 'redis'; request: RegExp }
  /** A reply can be lost only to the call that takes effect, and a disk must fill before the call that needs room. */
  | { at: 'disk'; first: FileCall; last: FileCall }
  | { at: 'webhook' };

const renameTo = (pattern: string, nth = 1): FileCall => ({ call: 'renameSync', pattern, nth });
const writeOf = (format: string, nth = 1): FileCall => ({
  call: 'writeFileSync',
  pattern: `"${format}"`,
  nth,
});
const rename = (pattern: string): Step => ({ at: 'disk', first: renameTo(pattern), last: renameTo(pattern) });
const journalWrite = (nth: number): Step => ({
  at: 'disk',
  first: writeOf('halfstep-release', nth),
  last: renameTo('/journal\\.json$', nth),
});

export const STEPS = {
  'staging in MySQL': { at: 'mysql', request: /INSERT INTO/ },
  'staging in Redis': { at: 'redis', request: /'HSET', KEYS\[1\], unpack.*"rank"/s },
  'staging the pointer': {
    at: 'disk',
    first: writeOf('halfstep-live'),
    last: renameTo('/live\\.next\\.json$'),
  },
  'the intent': journalWrite(1),
  "MySQL's swap": { at: 'mysql', request: /RENAME TABLE .*`top`/ },
  "MySQL's note": journalWrite(2),
  "Redis's swap": { at: 'redis', request: /'RENAME', KEYS\[2\].*\r\ntop\r\n/s },
  "Redis's note": journalWrite(3),
  "the file's swap": rename('/top\\.jsonl$'),
  "the file's note": journalWrite(4),
  'the outcome': rename('/live\\.json$'),
  'closing the journal': rename('/published\\.json$'),
  'the webhook': { at: 'webhook' },
} satisfies Record<string, Step>;

/** How many destinations have swapped before a step, which shows that a fault struck where it was meant to. */
export function swapsBefore(step: keyof typeof STEPS) {
  const steps = Object.keys(STEPS);
  return steps.slice(0, steps.indexOf(step)).filter((earlier) => earlier.endsWith('swap')).length;
}

export type Case = [
  action: (typeof ACTIONS)[number],
  step: keyof typeof STEPS,
  fault: (typeof FAULTS)[number],
];

/** Only a run has a webhook, and only a server can stay down. */
export const ALL_CASES = Object.entries(STEPS).flatMap(([step, { at }]) =>
  FAULTS.filter((fault) => fault !== 'lost server' || at === 'mysql' || at === 'redis').flatMap((fault) =>
    ACTIONS.filter((action) => at !== 'webhook' || action === 'release').map(
      (action) => [action, step, fault] as Case,
    ),
  ),
);

/** Every step, every fault and every action at least once. */
export const COVERING_CASES: Case[] = [
  ['release', 'staging in MySQL', 'kill'],
  ['promotion', 'staging in Redis', 'error'],
  ['rollback', 'staging the pointer', 'full disk'],
  ['promotion', 'the intent', 'lost reply'],
  ['release', "MySQL's swap", 'lost server'],
  ['rollback', "MySQL's note", 'kill -9'],
  ['release', "Redis's swap", 'kill'],
  ['rollback', "Redis's note", 'full disk'],
  ['promotion', "the file's swap", 'kill -9'],
  ['release', "the file's note", 'kill -9'],
  ['rollback', 'the outcome', 'error'],
  ['release', 'closing the journal', 'full disk'],
  ['release', 'the webhook', 'kill'],
];
