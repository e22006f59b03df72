// Builds this checkout, and locks it as a release by writing test/fixtures/RELEASE/surface.json.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { certainErrorCodes } from './bundle-names.ts';
import { compileAsUser } from './compile-as-user.ts';
import { readBuild } from './read-build.ts';
import { CHECKOUT, FIXTURES, RECORDER, sorted } from './surface.ts';
import { typeNames } from './type-names.ts';

function fail(message: string): never {
  console.error(`error: ${message}`);
  process.exit(1);
}

const [release = ''] = process.argv.slice(2);
if (!/^\w[\w.-]*$/.test(release)) fail(`Name the release: ${RECORDER} RELEASE`);
const file = join(FIXTURES, release, 'surface.json');
if (existsSync(file)) fail(`${file} exists, and a release's surface does not change. Name the new release.`);

execFileSync(join(CHECKOUT, 'scripts/prepare'), { stdio: 'inherit' });
const { program, declarations } = await compileAsUser({});
const declared = typeNames(program, declarations);
const { surface: found, failures } = await readBuild();
if (failures.length > 0) fail(`The record would have gaps, as these steps failed:\n${failures.join('\n')}`);

// An internal member runs but is not declared, and a class exported as a type is declared but absent.
const library = found.library.filter((name) => declared.includes(name));
const types = declared.filter((name) => {
  const value = /^typeof [\w$]+/.exec(name)?.[0];
  return value === undefined || library.includes(value);
});
const surface = sorted({ ...found, library, types, errorCodes: certainErrorCodes() });
mkdirSync(dirname(file), { recursive: true });
writeFileSync(file, `${JSON.stringify(surface, null, 2)}\n`);
for (const [kind, names] of Object.entries(surface)) console.log(`${kind}: ${names.length}`);
