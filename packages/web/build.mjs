import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const script = fileURLToPath(import.meta.url);
const sources = join(script, '../src');
/** The page words scores as the command line does, by this file and the one that it imports. */
const [scoreText, wording] = ['score-text.ts', 'wording.ts'].map((name) =>
  join(script, '../../errors/src', name),
);

function filesIn(folder) {
  return fs
    .readdirSync(folder, { recursive: true })
    .filter((name) => fs.statSync(join(folder, name)).isFile())
    .sort();
}

function fingerprint() {
  const hash = createHash('sha256').update(fs.readFileSync(script));
  for (const tool of ['vite', 'preact']) hash.update(createRequire(script)(`${tool}/package.json`).version);
  for (const name of filesIn(sources)) hash.update(name).update(fs.readFileSync(join(sources, name)));
  for (const path of [scoreText, wording]) hash.update(fs.readFileSync(path));
  return hash.digest('hex');
}

/** Builds the status page into `dist`/web, unless what is there came from these very sources. */
export async function buildStatusPage(dist) {
  const [folder, stampPath, stamp] = [join(dist, 'web'), join(dist, '.web-sources'), fingerprint()];
  const isBuilt = fs.existsSync(join(folder, 'index.html')) && fs.existsSync(stampPath);
  if (isBuilt && fs.readFileSync(stampPath, 'utf8') === stamp) return;

  const { build } = await import('vite');
  const { output } = await build({
    root: sources,
    base: './',
    configFile: false,
    envDir: false,
    logLevel: 'warn',
    // An install from git runs npm, which does not link the workspace's packages.
    resolve: { alias: { '@halfstep/errors/score-text': scoreText } },
    // Whatever NODE_ENV says: the development form would put this machine's paths into the page.
    oxc: { jsx: { importSource: 'preact', development: false } },
    // The content security policy allows nothing inline.
    build: { write: false, assetsInlineLimit: 0, modulePreload: false },
  });

  // The HTML goes last, so that it never names a file that is not there yet.
  const isPage = ({ fileName }) => fileName === 'index.html';
  for (const { fileName, code, source } of output.toSorted((left, right) => isPage(left) - isPage(right))) {
    const [path, staged] = [join(folder, fileName), join(dist, `.web-${process.pid}`)];
    fs.mkdirSync(dirname(path), { recursive: true });
    fs.writeFileSync(staged, code ?? source);
    fs.renameSync(staged, path);
  }
  const current = new Set(output.map(({ fileName }) => join(fileName)));
  for (const name of filesIn(folder)) if (!current.has(name)) fs.rmSync(join(folder, name), { force: true });
  fs.writeFileSync(stampPath, stamp);
}
