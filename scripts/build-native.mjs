// Builds the native kernel into build/kernel.node with nothing but a C++ compiler. It always exits with 0,
// because halfstep also runs on its portable kernel. CXX names the compiler, and CXXFLAGS adds flags.
import { execFile, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

const script = fileURLToPath(import.meta.url);
const sources = join(script, '../../packages/kernel/native');
const build = join(script, '../../build');
const addonPath = join(build, 'kernel.node');
const stampPath = join(build, 'kernel-stamp.txt');
const failurePath = join(build, 'kernel-failure.txt');

const AVX2 = ['-mavx2', '-mfma'];
const AVX512 = [...AVX2, '-mavx512f', '-mavx512vl', '-mavx512dq', '-mavx512bw'];
// Oldest first: of a library function that several objects hold, the linker keeps the first copy.
const INSTRUCTION_SETS = { x64: { baseline: [], avx2: AVX2, avx512: AVX512 }, arm64: { baseline: [] } };
const isMac = process.platform === 'darwin';
const words = (text = '') => text.split(/\s+/).filter(Boolean);
const FLAGS = [
  ...words('-std=c++17 -O3 -fPIC -fvisibility=hidden -ffp-contract=off -fno-math-errno -fno-trapping-math'),
  ...(isMac ? ['-arch', process.arch === 'x64' ? 'x86_64' : 'arm64'] : []),
  ...words(process.env.CXXFLAGS),
];

function fingerprint() {
  const hash = createHash('sha256').update(JSON.stringify([process.platform, process.arch, FLAGS]));
  const files = fs.readdirSync(sources).filter((name) => /\.(cc|h)$/.test(name));
  for (const name of files.sort()) hash.update(fs.readFileSync(join(sources, name)));
  return hash.update(fs.readFileSync(script)).digest('hex');
}

function findCompiler() {
  const named = words(process.env.CXX);
  const candidates = named.length > 0 ? [named] : [['c++'], ['g++'], ['clang++']];
  const found = candidates.find(
    ([command, ...rest]) => spawnSync(command, [...rest, '--version']).status === 0,
  );
  if (found) return found;
  throw new Error(
    named.length > 0 ? `CXX is "${named.join(' ')}", which does not run` : 'no C++ compiler was found',
  );
}

async function compile(folder) {
  const instructionSets = INSTRUCTION_SETS[process.arch];
  if (!instructionSets || process.platform === 'win32') {
    throw new Error(`${process.platform} on ${process.arch} is not supported`);
  }
  const [command, ...rest] = findCompiler();
  const run = (...args) =>
    promisify(execFile)(command, [...rest, ...FLAGS, ...args], { maxBuffer: Infinity }).catch((error) => {
      const cause = error.stderr.split('\n').find((line) => line.includes('error')) ?? `${command} failed`;
      throw new Error(`${cause}\n${error.message}`);
    });
  const headers = createRequire(script)('node-api-headers').include_dir;
  const units = [
    ['addon', 'addon.cc', '-DNAPI_VERSION=8', `-I${headers}`],
    ...Object.entries(instructionSets).map(([name, flags]) => [name, 'kernel.cc', `-DISA=${name}`, ...flags]),
  ];
  const objects = units.map(([name]) => join(folder, `${name}.o`));

  console.error('Building the native kernel...');
  const results = await Promise.allSettled(
    units.map(([, source, ...flags], unit) =>
      run(...flags, '-c', join(sources, source), '-o', objects[unit]),
    ),
  );
  const failed = results.find((result) => result.status === 'rejected');
  if (failed) throw failed.reason;
  const linked = join(folder, 'kernel.node');
  await run(...(isMac ? words('-bundle -undefined dynamic_lookup') : ['-shared']), ...objects, '-o', linked);
  return linked;
}

async function buildIfStale() {
  const stamp = fingerprint();
  if (fs.existsSync(addonPath) && fs.existsSync(stampPath) && fs.readFileSync(stampPath, 'utf8') === stamp)
    return;
  fs.mkdirSync(build, { recursive: true });
  // Built aside and renamed, so that running processes and other builds never see half a file.
  const folder = fs.mkdtempSync(join(build, 'kernel-objects-'));
  try {
    fs.renameSync(await compile(folder), addonPath);
    fs.writeFileSync(stampPath, stamp);
    fs.rmSync(failurePath, { force: true });
  } catch (error) {
    // An addon of other sources may not match the code that calls it.
    fs.rmSync(addonPath, { force: true });
    fs.writeFileSync(failurePath, error.message);
    throw error;
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}

await buildIfStale().catch((error) => {
  console.error(`The native kernel could not be built: ${error.message}`);
  console.error('halfstep will use its slower portable kernel.');
});
