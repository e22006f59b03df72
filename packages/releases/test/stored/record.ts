// Locks what a release stores, by writing test/fixtures/RELEASE/stored from this checkout's build:
//
//   npx tsx packages/releases/test/stored/record.ts RELEASE
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { ANSWERS, anonymise, askCopy, fixtureOf, inTempFolder } from './fixture.ts';
import { writeInputs } from './inputs.ts';
import { writeJson } from './json-files.ts';

function fail(message: string): never {
  console.error(`error: ${message}`);
  process.exit(1);
}

/** Digits far below the tolerance would only fill the file. */
function rounded(answers: object): object {
  return JSON.parse(JSON.stringify(answers), (_, value: unknown) =>
    typeof value === 'number' ? Number(value.toFixed(6)) : value,
  ) as object;
}

const [release = ''] = process.argv.slice(2);
if (!/^\w[\w.-]*$/.test(release))
  fail('Name the release: npx tsx packages/releases/test/stored/record.ts RELEASE');
const fixture = fixtureOf(release);
if (existsSync(fixture))
  fail(`${fixture} exists, and what a release stored does not change. Name the new release.`);

execFileSync(fileURLToPath(new URL('../../../../scripts/prepare', import.meta.url)), { stdio: 'inherit' });
// The subjects load the library, which must be built first.
const { SUBJECTS } = await import('./subjects.ts');

await inTempFolder(async (work) => {
  writeInputs(join(work, 'inputs'));
  for (const [name, subject] of Object.entries(SUBJECTS)) {
    console.log(`Storing ${name}`);
    mkdirSync(join(work, name));
    await subject.store(join(work, name));
    // Lock files mean nothing once their processes have ended.
    rmSync(join(work, name, 'home', 'locks'), { recursive: true, force: true });
  }
  anonymise(work);
  for (const [name, subject] of Object.entries(SUBJECTS)) {
    console.log(`Asking ${name}`);
    const answers = await askCopy(work, name, subject);
    writeJson(join(work, name, ANSWERS), subject.tolerance > 0 ? rounded(answers) : answers);
  }
  cpSync(work, fixture, { recursive: true });
});
console.log(`Recorded ${fixture}`);
