// Bundles the workspace into dist/. With --types it also writes the library's declarations.
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { buildStatusPage } from '../packages/web/build.mjs';

const root = fileURLToPath(new URL('..', import.meta.url));
const dist = join(root, 'dist');
const { dependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
const external = Object.keys(dependencies);
/** Nearly every command loads these, and one file loads several times faster than their many. */
const BUNDLED = ['zod', 'string-width', 'apache-arrow'];

const common = {
  absWorkingDir: root,
  outdir: dist,
  bundle: true,

  format: 'esm',
  platform: 'node',
  target: 'node20.19',
  external: external.filter((name) => !BUNDLED.includes(name)),
  write: false,
  logLevel: 'warning',
};
const builds = await Promise.all([
  build({
    ...common,
    splitting: true,
    entryPoints: {
      index: 'packages/sdk/src/index.ts',
      'job-process': 'packages/sdk/src/job-process.ts',
      cli: 'packages/cli/src/main.ts',
    },
  }),
  // Built apart, it holds the task handlers alone, so that each thread starts sooner and takes less memory.
  build({ ...common, entryPoints: { thread: 'packages/sdk/src/thread.ts' } }),
]);
const outputFiles = builds.flatMap((each) => each.outputFiles);

// Files are renamed into place, chunks first, so that a command starting meanwhile finds a whole build.
mkdirSync(dist, { recursive: true });
const isEntry = ({ path }) => /[\\/](index|thread|job-process|cli)\.js$/.test(path);
for (const { path, contents } of outputFiles.toSorted((left, right) => isEntry(left) - isEntry(right))) {
  writeFileSync(`${path}.${process.pid}`, contents);
  renameSync(`${path}.${process.pid}`, path);
}

const withTypes = process.argv.includes('--types');
const current = new Set(outputFiles.map(({ path }) => path));
for (const name of readdirSync(dist).filter((each) => each.endsWith('.js'))) {
  const path = join(dist, name);
  // A running command may yet load a chunk of the build before. A package must hold none of those.
  const age = Date.now() - (statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0);
  if (!current.has(path) && (withTypes || age > 24 * 3600 * 1000)) rmSync(path, { force: true });
}

await buildStatusPage(dist);

if (withTypes) {
  const { writeDeclarations } = await import('./write-declarations.mjs');
  await writeDeclarations(join(dist, 'index.d.ts'));
}
