import { beforeAll, describe, expect, test } from 'vitest';
import type { Findings } from './surface/findings.ts';
import { readBuild } from './surface/read-build.ts';
import { lossMessage, recordedSurface, releases } from './surface/surface.ts';

let current: Findings;

beforeAll(async () => {
  current = await readBuild();
});

test('the commands and requests that show the names all succeed', () => {
  expect(current.failures.length, current.failures.join('\n')).toBe(0);
});

describe.each(releases())('release %s', (release) => {
  const recorded = recordedSurface(release);

  // Types need the declarations, which types.test.ts writes.
  test.each(Object.keys(recorded).filter((kind) => kind !== 'types'))('keeps its %s', (kind) => {
    const offered = new Set(current.surface[kind]);
    const lost = recorded[kind].filter((name) => !offered.has(name));
    expect(lost.length, lossMessage(release, kind, lost)).toBe(0);
  });
});
