import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { differences } from './stored/differences.ts';
import { ANSWERS, askCopy, fixtureOf, FIXTURES } from './stored/fixture.ts';
import { readJson } from './stored/json-files.ts';
import type { Answers } from './stored/subject.ts';
import { SUBJECTS } from './stored/subjects.ts';

function foldersIn(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) =>
    entry.isDirectory() ? [entry.name] : [],
  );
}

// A failure here means that users would lose what they stored. Mend the product, and never the fixture.
describe.each(foldersIn(FIXTURES))('what release %s stored', (release) => {
  const fixture = fixtureOf(release);

  test.each(foldersIn(fixture).filter((name) => name !== 'inputs'))(
    '%s opens, and answers as it did',
    async (name) => {
      expect(Object.keys(SUBJECTS)).toContain(name);
      const subject = SUBJECTS[name];
      const recorded = readJson<Answers>(join(fixture, name, ANSWERS));
      expect(recorded).not.toEqual({});
      expect(differences(recorded, await askCopy(fixture, name, subject), subject.tolerance, name)).toEqual(
        [],
      );
    },
  );
});
