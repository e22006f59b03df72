import { fileURLToPath } from 'node:url';
import { bundleNames } from './bundle-names.ts';
import { readCommandOutputs } from './command-outputs.ts';
import { readDriverOutputs } from './driver-outputs.ts';
import { Findings } from './findings.ts';
import { writeSampleFiles } from './sample-files.ts';
import { Sandbox, stdoutOf } from './sandbox.ts';
import { schemaNames } from './schema-names.ts';
import { startRedis, startWebhook } from './servers.ts';
import { BIN, LIBRARY } from './surface.ts';

/** Runs the build, and finds every kind of name but `types`, which type-names.ts reads. */
export async function readBuild(): Promise<Findings> {
  const findings = new Findings();
  const sandbox = new Sandbox();
  const webhook = await startWebhook();
  try {
    const redis = await startRedis(sandbox);
    writeSampleFiles(sandbox.folder, { redis, webhook: webhook.url });
    findings.addAll(bundleNames());
    await Promise.all([
      findings.attempt(() => readDriverOutputs(sandbox, findings, redis)),
      readCommandOutputs(sandbox, findings),
      readDeclared(sandbox, findings),
    ]);
    findings.addKeys('jsonKeys', 'webhook', webhook.told[0]);
    await findings.attempt(async () => {
      const list = await stdoutOf(sandbox.spawn('redis-cli', ['-u', redis, '--raw', 'HGET', 'whole', '1']));
      findings.addKeys('jsonKeys', 'published to Redis', JSON.parse(list));
    });
  } finally {
    webhook.server.close();
    await sandbox.close();
  }
  return findings;
}

async function readDeclared(sandbox: Sandbox, findings: Findings): Promise<void> {
  const beside = (name: string): URL => new URL(name, import.meta.url);
  const printedBy = async (...args: string[]): Promise<string[]> =>
    JSON.parse(await stdoutOf(sandbox.spawn(process.execPath, args)));
  const readers = {
    library: () => printedBy(fileURLToPath(beside('print-library.mjs')), LIBRARY),
    commands: () => printedBy('--import', beside('print-commands.mjs').href, BIN),
    jobKeys: async () => schemaNames(JSON.parse(await sandbox.run('schema'))),
  };
  for (const [kind, read] of Object.entries(readers))
    await findings.attempt(async () => findings.add(kind, await read()));
}
