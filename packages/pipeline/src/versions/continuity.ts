import { formatCount } from '@halfstep/errors';
import { countRows } from '@halfstep/interactions';
import { allRows, entryOf, rowOf } from '@halfstep/kernel';
import type { Model } from '@halfstep/model';
import type { Job } from '../job/job-schema.ts';
import { baselineMetricOf } from '../stages/evaluate.ts';
import { warn, type Candidate, type Run } from '../stages/run.ts';
import { newPairs, scoreOn, type Dated, type Loaded } from './arrivals.ts';
import { percent, type GateResult, type Gates } from './gates.ts';
import { NOISE_LIMIT } from './score-drop.ts';

const SAMPLED_USERS = 2000;
const DEFAULT_USER_DROP = 0.3;
const DEFAULT_ROW_DROP = 0.5;
/** A source only ever adds rows if the users who stayed have this share of their pairs, and it starts as before. */
const ONLY_ADDS = 0.99;
/** As a share of the period. The first row may well have been that of a user who is missing. */
const SAME_START = 0.05;
/** A source that kept this share of its pairs from one night to the next is no short window. */
const STEADY = 0.8;
const ABOVE_CHANCE = 1.5;

/** Shares of the live version's pairs that the new model has too, from a sample of its users. */
interface Overlap {
  readonly ofAll: number;
  readonly ofUsersWhoStayed: number;
  /** What `ofAll` would be if each user's new rows were those of another who is as active. */
  readonly byChance: number;
}

/** Whether tonight's rows go on from the live version's. Scores cannot tell: half the users, or wrong ids, can score well. */
export async function continuityGates(
  run: Run,
  job: Job & { readonly gates: Gates },
  live: Loaded,
  candidate: Dated,
): Promise<{ results: GateResult[]; pairsKept?: number }> {
  if (live.version.users < job.gates.minUsers) return { results: [] };
  const userRows = live.model.users.ids.indicesIn(candidate.model.users.ids);
  const overlap = overlapOf(live.model, candidate.model, userRows);
  const gone = userRows.filter((row) => row < 0).length;
  const onlyAdds =
    overlap.ofUsersWhoStayed >= ONLY_ADDS && startsAsBefore(live.version.period, candidate.period);
  const lost = userGate(job.gates, userRows.length, gone, candidate.model.users.ids.size, onlyAdds);
  const results = lost.length > 0 ? lost : await idGate(run, job, live, candidate, overlap);
  return { results, pairsKept: overlap.ofAll };
}

function startsAsBefore(before: Dated['period'], now: Dated['period']): boolean {
  return !!before && !!now && now.first - before.first <= SAME_START * (before.last - before.first);
}

/** In a moving window users come and go every night, so there newcomers make up for those who left. */
function userGate(
  { maxUserDrop, maxRowDrop }: Gates,
  before: number,
  gone: number,
  now: number,
  onlyAdds: boolean,
): GateResult[] {
  const allowed = maxUserDrop ?? (maxRowDrop > DEFAULT_ROW_DROP ? maxRowDrop : DEFAULT_USER_DROP);
  const share = (onlyAdds ? gone : before - now) / before;
  if (share <= allowed) return [];
  const found = onlyAdds
    ? `${formatCount(gone)} of the live version's ${formatCount(before)} users are gone, ${percent(share)} of them`
    : `${formatCount(now)} users, ${percent(share)} fewer than the live version's ${formatCount(before)}`;
  const message = `${found} and beyond the ${percent(allowed)} allowed. If that is meant, run once with --conf gates.maxUserDrop=1`;
  return [{ gate: 'maxUserDrop', passed: false, message }];
}

/**
 * Most pairs also vanish from a short window, or from a source that is sampled anew each night. The first shows in
 * its times, or in a catalogue that has turned over. In both, the live version still foretells the new pairs.
 */
async function idGate(
  run: Run,
  job: Job & { readonly gates: Gates },
  live: Loaded,
  candidate: Candidate,
  { ofAll: kept, byChance }: Overlap,
): Promise<GateResult[]> {
  const least = 1 - job.gates.maxRowDrop;
  const covered = await shareOfPeriodLeft(live, candidate);
  if (kept >= least * (covered ?? 1) || (covered ?? 1) < 0.5) return [];

  const step = Math.ceil(candidate.model.users.ids.size / SAMPLED_USERS);
  const scores = await scoreOn(run, job, live.model, await newPairs(live.model, candidate.model, step));
  const metric = (scores && baselineMetricOf(job, scores)) ?? '';
  const [lead, ownLead] = [scores?.againstBaseline?.[metric], live.version.againstBaseline?.[metric]];
  const hasFaded =
    lead &&
    ownLead?.verdict === 'better' &&
    (ownLead.value > 0 ? lead.high / ownLead.value : lead.low / ownLead.value) < 0.25;
  const isForetold = lead?.verdict === 'better' && Math.abs(lead.value) > NOISE_LIMIT * lead.standardError;
  const isSameCatalogue = scores !== undefined && scores.coldRows < scores.testRows / 2;
  // Swapped ids can give a lead by luck, when a listed id falls to a best-seller. They leave no more pairs than chance.
  const isUnrelated = kept <= ABOVE_CHANCE * byChance;
  const { pairsKept } = live.version;
  const wasSteady = pairsKept !== undefined && pairsKept >= STEADY;
  // A version that never led its baseline foretells nothing in any case.
  const hasLostLead = hasFaded || (!isForetold && ownLead?.verdict === 'better');
  const isScrambled =
    (wasSteady && (isUnrelated || !isForetold)) ||
    (covered === undefined ? hasFaded && isSameCatalogue : isUnrelated || hasLostLead);
  const found = `only ${percent(kept)} of the live version's pairs of user and item are still in the rows`;
  // Nothing yet shows whether this source keeps its pairs, so it is said once.
  if (!isScrambled && !isForetold && pairsKept === undefined && covered === undefined)
    warn(run, `In this run ${found}. Unless the source is a short window, check its ids and its columns.`);
  if (!isScrambled) return [];
  const period = covered === undefined ? '' : ', which cover the same period';
  const message =
    `${found}${period}, and the others ` +
    'do not follow from them. Look for ids that were scrambled or renumbered. If that is meant, run once with --conf gates.maxRowDrop=1';
  return [{ gate: 'sameIds', passed: false, message }];
}

/** The rows that are dated no later than the live version's last, as a share of its rows. Undefined with no times. */
async function shareOfPeriodLeft({ version }: Loaded, { tables }: Candidate): Promise<number | undefined> {
  if (!version.period || !tables?.cleaned.hasTime) return undefined;
  const { workspace, table } = tables.cleaned;
  const rows = await countRows({
    workspace,
    table: `(FROM ${table} WHERE "time"::DOUBLE <= ${version.period.last})`,
  });
  return Math.min(rows / version.rows, 1);
}

function overlapOf(live: Model, model: Model, userRows: Int32Array): Overlap {
  const step = Math.ceil(userRows.length / SAMPLED_USERS);
  const sample = allRows(Math.ceil(userRows.length / step)).map((at) => at * step);
  const itemRows = live.items.ids.indicesIn(model.items.ids);
  const before = live.history.selectEntries(sample);
  const now = model.history.selectEntries(sample.map((user) => userRows[user]));
  const sharedBy = (at: number, other: number): number =>
    rowOf(before, at).reduce((count, item) => count + Number(entryOf(now, other, itemRows[item]) >= 0), 0);
  const stayed = allRows(sample.length)
    .filter((at) => userRows[sample[at]] >= 0)
    .sort((left, right) => rowOf(now, left).length - rowOf(now, right).length || left - right);
  let [kept, ofStayers, keptByChance] = [0, 0, 0];
  stayed.forEach((at, place) => {
    ofStayers += rowOf(before, at).length;
    kept += sharedBy(at, at);
    keptByChance += sharedBy(at, stayed[place + 1] ?? stayed[place - 1] ?? at);
  });
  const all = before.columns.length;
  return { ofAll: kept / all, ofUsersWhoStayed: kept / ofStayers, byChance: keptByChance / all };
}
