// Checks the Compose, Kubernetes and systemd files against their schemas (needs Python, PyPI, kubectl and systemd).
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const ROOT = fileURLToPath(new URL('../../..', import.meta.url));
const TOOLS = ['check-jsonschema==0.39.0', 'kubernetes-validate==1.37.0'];
const folder = join(ROOT, 'build', 'bench', 'deploy-schemas');

const run = (command: string, ...args: string[]): unknown =>
  execFileSync(command, args, { cwd: ROOT, stdio: 'inherit' });
const tool = (name: string): string => join(folder, 'bin', name);
const namesIn = (path: string): string[] => readdirSync(join(ROOT, path));

if (!existsSync(tool('python'))) run('python3', '-m', 'venv', folder);
run(tool('python'), '-m', 'pip', 'install', '--quiet', '--disable-pip-version-check', ...TOOLS);

run(
  tool('check-jsonschema'),
  '--builtin-schema',
  'vendor.compose-spec',
  ...namesIn('.').filter((name) => name.startsWith('docker-compose')),
);

for (const name of namesIn('deploy').filter((each) => each.startsWith('kubernetes'))) {
  const manifests = join(folder, `${name}.yaml`);
  run('kubectl', 'kustomize', `deploy/${name}`, '--output', manifests);
  run(tool('kubernetes-validate'), '--strict', manifests);
}

mkdirSync(join(folder, 'units'), { recursive: true });
for (const name of namesIn('deploy/systemd').filter((each) => each.endsWith('.service'))) {
  // The check wants the program to exist.
  const text = readFileSync(join(ROOT, 'deploy/systemd', name), 'utf8');
  const copy = join(folder, 'units', name);
  writeFileSync(copy, text.replace('/usr/local/bin/halfstep', join(ROOT, 'scripts/halfstep')));
  // An unknown key is only a warning, with exit code 0.
  const { status, stderr, error } = spawnSync('systemd-analyze', ['verify', copy], { encoding: 'utf8' });
  if (status !== 0 || stderr.includes(name)) throw new Error(`${name}: ${error?.message ?? stderr}`);
  console.log(`ok -- ${name}`);
}
