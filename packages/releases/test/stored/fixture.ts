import { cpSync, mkdtempSync, readdirSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { hostname, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Answers, Subject } from './subject.ts';

export const FIXTURES = fileURLToPath(new URL('../fixtures', import.meta.url));
export const ANSWERS = 'answers.json';

/** Records and kept jobs hold absolute paths. This stands for the folder that they were made in. */
const ROOT = '/FIXTURE';

export function fixtureOf(release: string): string {
  return join(FIXTURES, release, 'stored');
}

export async function inTempFolder<Result>(work: (folder: string) => Promise<Result>): Promise<Result> {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'halfstep-stored-')));
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Takes the machine's paths and name out of what a build stored. No other byte changes. */
export function anonymise(folder: string): void {
  const host = JSON.stringify(hostname());
  rewriteJson(folder, (text) =>
    text
      .replaceAll(folder, ROOT)
      .replace(/("host": ?)("[^"]*")/g, (all, key, name) => (name === host ? `${key}"recorder"` : all)),
  );
}

/** Asks a copy, as opening a home writes to it. The answers come as plain JSON, with no path of this machine. */
export function askCopy(fixture: string, name: string, subject: Subject): Promise<Answers> {
  return inTempFolder(async (copy) => {
    for (const part of ['inputs', name]) cpSync(join(fixture, part), join(copy, part), { recursive: true });
    rewriteJson(copy, (text) => text.replaceAll(ROOT, copy));
    const answers = await subject.ask(join(copy, name));
    return JSON.parse(JSON.stringify(answers, spellOut).replaceAll(copy, ROOT)) as Answers;
  });
}

/** JSON would turn NaN into null, and a typed array into an object that could gain entries unseen. */
function spellOut(_key: string, value: unknown): unknown {
  if (typeof value === 'number' && !Number.isFinite(value)) return String(value);
  if (!ArrayBuffer.isView(value)) return value;
  return Array.from(value as Float64Array);
}

function rewriteJson(folder: string, change: (text: string) => string): void {
  for (const name of readdirSync(folder, { recursive: true, encoding: 'utf8' })) {
    const path = join(folder, name);
    if (/\.jsonl?$/.test(name)) writeFileSync(path, change(readFileSync(path, 'utf8')));
  }
}
