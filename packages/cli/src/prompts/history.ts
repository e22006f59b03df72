import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Interface } from 'node:readline';
import { messageOf, redactPasswords } from '@halfstep/errors';

export const HISTORY_LINES = 1000;

/** A prompt's earlier lines, newest first. */
export function readHistory(path: string): string[] {
  try {
    return readFileSync(path, 'utf8').split('\n').filter(Boolean).slice(0, HISTORY_LINES);
  } catch {
    return [];
  }
}

/** Saves the prompt's lines as they are entered. If that fails it warns once, and the prompt carries on. */
export function keepHistory(prompt: Interface, path: string, warn: (message: string) => void): void {
  prompt.on('history', function save(lines) {
    try {
      mkdirSync(dirname(path), { recursive: true });
      // `redactPasswords` covers only URLs, so lines with an option such as `password: '…'` are left out.
      const safe = lines.map(redactPasswords).filter((line) => !/password['"]?\s*[:=]\s*['"`]/i.test(line));
      writeFileSync(path, safe.join('\n'), { mode: 0o600 });
    } catch (error) {
      prompt.off('history', save);
      warn(`The history will not be saved: ${messageOf(error)}`);
    }
  });
}
