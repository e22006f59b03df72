import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { compileAsUser, type Compiled } from './surface/compile-as-user.ts';
import { missingTypes } from './surface/missing-types.ts';
import { FIXTURES, lossMessage, recordedSurface, releases } from './surface/surface.ts';
import { typeNames } from './surface/type-names.ts';

const programOf = (release: string): string => join(FIXTURES, release, 'program.mts');
/** A release that adds little to the library needs no program of its own. */
const withProgram = releases().filter((release) => existsSync(programOf(release)));

let compiled: Compiled;

beforeAll(async () => {
  compiled = await compileAsUser(
    Object.fromEntries(withProgram.map((release) => [release, programOf(release)])),
  );
});

test.each(releases())('release %s keeps its types', (release) => {
  const lost = missingTypes(
    recordedSurface(release).types,
    typeNames(compiled.program, compiled.declarations),
  );
  expect(lost.length, lossMessage(release, 'types', lost)).toBe(0);
});

test.each(withProgram)('a program written against release %s compiles', (release) => {
  expect(compiled.errorsIn(release)).toBe('');
});

test('a type may become an export, if it keeps its members', () => {
  const recorded = ['Model.summary', 'Model.summary.id', 'Model.summary.kernel'];
  const current = ['Model.summary', 'Model.summary -> Summary', 'Summary', 'Summary.id'];
  expect(missingTypes(recorded, current)).toEqual(['Model.summary.kernel']);
});

test('a member may take another type, if that has the members of the old one', () => {
  const old = ['Summary', 'Summary.id', 'Summary.kernel'];
  const recorded = ['Model.summary', 'Model.summary -> Summary', ...old];
  const current = ['Model.summary', 'Model.summary -> Report', 'Report', 'Report.id', ...old];
  expect(missingTypes(recorded, current)).toEqual(['Model.summary.kernel']);
});
