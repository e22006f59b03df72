import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium, type Browser } from 'playwright-core';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome'];
const OFFLINE = ['--disable-background-networking', '--disable-component-update', '--disable-sync'];

export function launchChromium(): Promise<Browser> {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const onPath = NAMES.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
  const executablePath = process.env.CHROME_PATH || onPath;
  if (!executablePath) throw new Error('No Chromium is on the PATH. Install it, or set CHROME_PATH.');
  return chromium.launch({
    executablePath,
    args: [...OFFLINE, '--disable-gpu', '--disable-quic', '--no-first-run'],
  });
}
