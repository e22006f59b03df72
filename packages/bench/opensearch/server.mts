import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';

const beside = (name: string): string => fileURLToPath(new URL(name, import.meta.url));

/** Fetches OpenSearch with Maven, and runs it on loopback for the length of `work`. */
export async function withOpenSearch(work: (origin: string) => Promise<void>): Promise<void> {
  const home = mkdtempSync(join(tmpdir(), 'halfstep-opensearch-'));
  try {
    const jars = join(home, 'jars');
    const fetching = [
      '-q',
      '-B',
      '-f',
      beside('pom.xml'),
      'dependency:copy-dependencies',
      `-DoutputDirectory=${jars}`,
    ];
    execFileSync('mvn', fetching, { stdio: ['ignore', 2, 2] });
    const server = spawn('java', ['-Xmx1g', '-cp', join(jars, '*'), beside('LoopbackNode.java'), home], {
      stdio: ['pipe', 'pipe', 'inherit'],
    });
    const ended = once(server, 'exit');
    try {
      const port = await new Promise<string>((resolve, reject) => {
        createInterface(server.stdout).on(
          'line',
          (line) => line.startsWith('port ') && resolve(line.slice(5)),
        );
        ended.then(() => reject(new Error('OpenSearch stopped before it was ready.')), reject);
      });
      await work(`http://127.0.0.1:${port}`);
    } finally {
      server.kill();
      await ended;
    }
  } finally {
    rmSync(home, { recursive: true, force: true });
  }
}
