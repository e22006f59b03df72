import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { useCli } from '../../cli/test/cli.ts';
import { ALL_CASES, COVERING_CASES, swapsBefore, type Case } from './faults/cases.ts';
import { claimsIn, claimsOfField } from './faults/claims.ts';
import { runWithFault } from './faults/inject.ts';
import { startWorld, type World } from './faults/world.ts';

// Each case starts from what the last one left, once that is repaired.
const CASES = process.env.HALFSTEP_TEST_ALL_FAULTS ? ALL_CASES : COVERING_CASES;
const cli = useCli();
let world: World;
let repairs = 0;

const model = () => world.api('GET /api/models/stars');
const latestRun = async () => world.api(`GET /api/jobs/${(await world.api('GET /api/jobs')).jobs[0].id}`);
const everywhere = (id: string) => Object.fromEntries(world.destinations.map((name) => [name, id]));

async function release() {
  const { args, became } = await world.nextVersion();
  const { code, stderr } = await world.start(...args).ended;
  expect(code, stderr).toBe(0);
  became(world.history().at(-1)!);
}

/** The command, and the history once it has worked. A release's version has no id yet. */
async function plan(action: Case[0]) {
  if (action === 'release') return { ...(await world.nextVersion()), target: undefined };
  if (!(await model()).previous) await release();
  const { live, previous, versions } = await model();
  if (action === 'rollback') return { args: ['models', 'rollback', 'stars'], target: previous };
  const { id } = versions.find((each) => each.id !== live && each.state === 'retired');
  return { args: ['models', 'promote', 'stars', id], target: id };
}

beforeAll(async () => {
  world = await startWorld(cli);
  await release();
});
afterEach(() => world.disk.free());
afterAll(() => world?.close());

test.each(CASES)('a %s cut at %s by %s reports what readers see, and is repaired', async (...fault) => {
  const [action, step, kind] = fault;
  const planned = await plan(action);
  const before = world.history().at(-1)!;
  world.webhook.told.length = 0;
  const { code, stderr } = await runWithFault(world, fault, planned.args);
  const liveAtExit = world.history().at(-1);

  const run = action === 'release' ? await latestRun() : undefined;
  const target = planned.target ?? run.id;
  if ('became' in planned) planned.became(target);
  const seen = await world.seen();
  expect(Object.values(seen).filter((id) => id === target).length).toBeGreaterThanOrEqual(swapsBefore(step));
  const isMixed = new Set(Object.values(seen)).size > 1;
  /** Only a server that could not be asked may be unknown, and only to the process that it cut off. */
  function expectTrue(claims: Record<string, string>, { mayDoubt = false } = {}) {
    const meant = ([name, claim]: [string, string]) => {
      const isExcused = claim === 'unknown' && mayDoubt && step.toLowerCase().startsWith(name.slice(0, 5));
      return [name, isExcused ? seen[name] : claim === 'before' ? before : claim];
    };
    expect(Object.fromEntries(Object.entries(claims).map(meant)), stderr).toEqual(seen);
  }
  function expectTrueWords(message: string, live: string | undefined, options = {}) {
    const claims = claimsIn(message, world.destinations);
    expectTrue(claims.holdings, options);
    expect(claims.live ?? before, message).toBe(live);
    if (isMixed) expect(claims.repair, message).toEqual(['models', 'promote', 'stars', target]);
  }
  const mayDoubt = ['error', 'lost server', 'kill'].includes(kind);

  if (code === 0) expect([seen, liveAtExit], stderr).toEqual([everywhere(target), target]);
  else if (code !== null) {
    expect(liveAtExit, stderr).toBe(before);
    expectTrueWords(stderr.slice(stderr.indexOf('error: ')), before, { mayDoubt });
  }

  const view = await model();
  expect(view.live).toBe(world.history().at(-1));
  expectTrue(claimsOfField(view.release.destinations));
  expectTrueWords(view.release.message, view.live);
  const isWhole = Object.values(seen).every((id) => id === view.live);
  expect(view.release.state).toBe(isWhole ? 'finished' : 'unfinished');

  if (run) {
    // A record that the full disk kept from ending is read as a dead run's.
    const isLive = code === null ? view.live === target : code === 0;
    expect(run.state, JSON.stringify(run.error)).toBe(
      isLive ? 'succeeded' : kind === 'kill' ? 'killed' : 'failed',
    );
    if (run.record.release) expectTrue(claimsOfField(run.record.release.destinations), { mayDoubt });
    else expect(seen).toEqual(everywhere(before));
    if (isMixed || (run.error && code !== null)) expectTrueWords(run.error.message, before, { mayDoubt });

    const posts = step === 'the webhook' ? (kind === 'lost reply' ? 2 : 1) : code === null ? 0 : 1;
    expect(world.webhook.told.map(({ state }) => state)).toEqual(Array(posts).fill(run.state));
    for (const post of world.webhook.told) {
      expectTrue(claimsOfField(post.release.destinations), { mayDoubt });
      if (!isLive) expectTrueWords(post.text, before, { mayDoubt });
    }
  }

  world.disk.free();
  if (!isWhole) {
    // The named command and the next run take turns. That run's own model is refused, so it has to repair first.
    const isByRun = repairs++ % 2 === 1;
    const command = isByRun
      ? ['submit', 'job.json', '--conf', 'gates.minRows=9999']
      : view.release.repair.split(' ').slice(1);
    const repaired = await world.start(...command).ended;
    expect(repaired.code, repaired.stderr).toBe(isByRun ? 1 : 0);
    if (isByRun) expect(repaired.stderr).toContain(`Version ${target} stays live`);
  }
  const history = world.history();
  if (isWhole && view.live === before) return expect(await world.seen()).toEqual(everywhere(before));
  expect([await world.seen(), history.at(-1)]).toEqual([everywhere(target), target]);
  expect(history.includes(before)).toBe(action !== 'rollback');
  expect((await model()).release).toMatchObject({ state: 'finished', version: target });
});

test('no password was written to the home', () => {
  const home = world.disk.path;
  const files = readdirSync(home, { recursive: true, encoding: 'utf8' }).filter((file) =>
    /\.jsonl?$/.test(file),
  );
  expect(existsSync(`${home}/models/stars/published.json`)).toBe(true);
  expect(
    files.filter((file) => /hush-hush|redis-secret/.test(readFileSync(`${home}/${file}`, 'utf8'))),
  ).toEqual([]);
});
