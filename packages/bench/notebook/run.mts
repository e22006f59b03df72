// Executes the example notebook in a real Jupyter kernel (tslab), and leaves it as HTML. Needs PyPI.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const ROOT = fileURLToPath(new URL('../../..', import.meta.url));
const FOLDER = join(ROOT, 'build', 'bench', 'notebook');
const NOTEBOOK = 'ratings-to-recommendations.ipynb';
const FROM_PYPI = ['nbclient==0.11.0', 'nbconvert==7.17.2'];
const FROM_NPM = 'tslab@1.0.22';

interface Cell {
  readonly cell_type: string;
  readonly outputs: readonly {
    readonly name?: string;
    readonly text?: string[];
    readonly data?: Record<string, string[]>;
  }[];
}

const at = (...parts: string[]): string => join(FOLDER, ...parts);

function run(command: string, ...args: string[]): void {
  const env = { ...process.env, JUPYTER_DATA_DIR: at('jupyter'), JUPYTER_PREFER_ENV_PATH: '0' };
  execFileSync(command, args, { cwd: FOLDER, env, stdio: ['ignore', 2, 2] });
}

/** A project of its own that depends on this checkout, as a user's would on the package. */
function install(): void {
  const pins = [...FROM_PYPI, FROM_NPM].join(' ');
  if (existsSync(at('installed')) && readFileSync(at('installed'), 'utf8') === pins) return;
  console.error(`Installing ${pins} into ${FOLDER}`);
  rmSync(FOLDER, { recursive: true, force: true });
  mkdirSync(at('jupyter', 'kernels', 'tslab'), { recursive: true });
  writeFileSync(at('package.json'), '{ "private": true }');
  run('python3', '-m', 'venv', 'python');
  run(at('python', 'bin', 'pip'), 'install', '--quiet', ...FROM_PYPI);
  run('npm', 'install', '--silent', '--no-audit', '--ignore-scripts', FROM_NPM);
  symlinkSync(ROOT, at('node_modules', 'halfstep'));
  symlinkSync(join(ROOT, 'bin', 'halfstep.js'), at('node_modules', '.bin', 'halfstep'));
  const argv = [at('node_modules', '.bin', 'tslab'), 'kernel', '--config-path', '{connection_file}'];
  writeFileSync(
    at('jupyter', 'kernels', 'tslab', 'kernel.json'),
    JSON.stringify({ argv, display_name: 'TypeScript', language: 'typescript' }),
  );
  writeFileSync(at('installed'), pins);
}

install();
// The kernel checks each cell against the library's declarations.
run(process.execPath, join(ROOT, 'scripts', 'build.mjs'), '--types');
copyFileSync(join(ROOT, 'examples', NOTEBOOK), at(NOTEBOOK));
const nbconvert = at('python', 'bin', 'jupyter-nbconvert');
// tslab reports an error only as text, so the notebook is kept for the checks below to show it.
run(
  nbconvert,
  '--execute',
  '--inplace',
  '--allow-errors',
  '--ExecutePreprocessor.startup_timeout=300',
  NOTEBOOK,
);
run(nbconvert, '--to', 'html', NOTEBOOK);

const { cells } = JSON.parse(readFileSync(at(NOTEBOOK), 'utf8')) as { cells: Cell[] };
const outputs = cells.filter((cell) => cell.cell_type === 'code').map((cell) => cell.outputs);
outputs.forEach((ofCell, index) => {
  const errors = ofCell.flatMap(({ name, text = [] }) => (name === 'stderr' ? text : [])).join('');
  assert.equal(errors, '', `Code cell ${index + 1} failed:\n${errors}`);
  const isDrawn = ofCell.some(({ data = {} }) => /<table|<svg/.test(Object.values(data).flat().join('')));
  assert(index === 0 || isDrawn, `Code cell ${index + 1} shows neither a table nor a plot.`);
});
console.log(`All ${outputs.length} code cells ran. Open ${at(NOTEBOOK.replace('.ipynb', '.html'))}`);
