// Replays real and generated logs night by night through the gates, healthy and with faults: gates [FILTER]
import { mkdirSync } from 'node:fs';
import { betterOf } from '../../evaluation/src/index.ts';
import type * as Halfstep from '../../sdk/src/index.ts';
import { FAULTS, generatedLog, movielensLog, Replay, retailLog, type Log } from '../../sdk/test/replay.ts';
import { realData, scratchPath } from '../harness/processes.mts';

const { submit } = (await import(new URL('../../../dist/index.js', import.meta.url).href)) as typeof Halfstep;

/** Faults are tried on the nights whose healthy predecessor was scored on this many users. */
const ENOUGH_USERS = 100;
const implicit = { implicitPrefs: true, rank: 16, alpha: 5, regParam: 0.2 };

type Case = [
  name: string,
  log: () => Log,
  job: Partial<Halfstep.JobSettings>,
  source?: ConstructorParameters<typeof Replay>[4],
];
const movielens = (): Log => movielensLog(realData('movielens-small'));
const retail = (): Log => retailLog(realData('online-retail'));
const cases: Case[] = [
  ['movielens-small, time', movielens, { als: implicit, split: { by: 'time' } }],
  [
    'movielens-small, time, minUsers 1',
    movielens,
    { als: implicit, split: { by: 'time' }, gates: { minUsers: 1 } },
  ],
  ['movielens-small, userTime', movielens, { als: implicit, split: { by: 'userTime' } }],
  ['movielens-small, random', movielens, { als: implicit, split: { by: 'random' } }],
  ['movielens-small, time, explicit', movielens, { split: { by: 'time' } }],
  ['movielens-small, random, explicit', movielens, { split: { by: 'random' } }],
  ['online-retail, time', retail, { als: implicit, split: { by: 'time' } }],
  ['online-retail, random', retail, { als: implicit, split: { by: 'random' } }],
  ['generated, time', generatedLog, { als: implicit, split: { by: 'time' } }],
  [
    'generated, random, no times',
    generatedLog,
    { als: implicit, split: { by: 'random' } },
    { hasTime: false },
  ],
  ['generated, time, last 3 days', generatedLog, { als: implicit, split: { by: 'time' } }, { windowDays: 3 }],
  [
    'generated, random, last day, no times',
    generatedLog,
    { als: implicit, split: { by: 'random' } },
    { windowDays: 1, hasTime: false },
  ],
];

console.log(`| Replay | Healthy nights refused | By raw scores | ${Object.keys(FAULTS).join(' | ')} |`);
for (const [index, [name, logOf, job, source]] of cases.entries()) {
  if (!name.includes(process.argv[2] ?? '')) continue;
  const [log, folder] = [logOf(), scratchPath(`replay-${index}`)];
  mkdirSync(folder);
  const replay = new Replay(submit, folder, log, job, source);
  const caught = Object.fromEntries(Object.keys(FAULTS).map((fault) => [fault, 0]));
  let [nights, refused, refusedRaw, tried, liveUsers] = [0, 0, 0, 0, 0];
  let rawLive: number | undefined;
  for (const night of log.nights.keys()) {
    if (liveUsers >= ENOUGH_USERS) {
      tried++;
      for (const fault of Object.keys(FAULTS)) {
        const { failed, record } = await replay.night(night, fault);
        caught[fault] += Number(failed.length > 0);
        if (failed.length === 0)
          console.error(`Night ${night}, ${fault}, passed: ${record.gates?.at(-1)?.message}`);
      }
    }
    // In its first years MovieLens has nobody on both sides of a cut-off.
    const outcome = await replay.night(night).catch((error: { code?: string }) => {
      if (error.code !== 'NOTHING_TO_SCORE') throw error;
    });
    if (!outcome) continue;
    const { evaluation, gates = [] } = outcome.record;
    const [[metric, score]] = Object.entries(evaluation?.metrics ?? {});
    for (const { passed, message } of gates)
      if (!passed) console.error(`Night ${night}, healthy, refused: ${message}`);
    nights += Number(rawLive !== undefined);
    refused += Number(outcome.failed.length > 0);
    liveUsers = evaluation?.intervals?.[metric]?.users ?? 0;
    // What a gate that compared raw scores would have done, for contrast.
    const loss = (betterOf(metric) === 'higher' ? 1 : -1) * ((rawLive ?? score) - score);
    if (loss > 0.2 * Math.abs(rawLive ?? score)) refusedRaw++;
    else rawLive = score;
  }
  const faults = Object.values(caught).map((count) => (tried > 0 ? `${count} of ${tried}` : '–'));
  console.log(`| ${[name, `${refused} of ${nights}`, refusedRaw, ...faults].join(' | ')} |`);
}
