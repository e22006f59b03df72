import { HalfstepError, messageOf } from '@halfstep/errors';
import type { Model } from '@halfstep/model';
import { checkAnyAllowed, type ColdUser } from '@halfstep/serving';
import {
  checkDestination,
  PublishFailure,
  publishTogether,
  type Published,
  type Workspace,
} from '@halfstep/tables';
import { readLists } from '../catalogue/rules.ts';
import { outputsOf } from '../job/outputs.ts';
import type { PublishSettings } from '../job/publish-schema.ts';
import type { Holding } from '../records/release-state.ts';
import { resultsOf, type ResultContext } from './results.ts';
import { inStage, report, warn, type Publishing, type Run } from './run.ts';

const HOLDS = { swapped: 'new', unchanged: 'old', unknown: 'unknown' } as const;
const NOT_NOTED = 'Its swap was due, and no outcome has been noted.';
const NO_ANSWER = 'Its swap got no answer.';

/** One destination's part in a release. A mark tells one published set of rows from every other. */
export interface SwapState extends Published, Pick<Holding, 'holds' | 'reason'> {
  readonly mark: string;
  readonly markBefore?: string;
}

export interface PublishContext extends ResultContext {
  /** Called before the first swap, which it can prevent by throwing, and then whenever more is known. */
  readonly onSwaps: (swaps: readonly SwapState[]) => void;
  /** Called after the last swap, before the clean-up. */
  readonly onSwapped?: () => void;
}

/** Reads the lists and tries the destinations, so that a job which cannot publish fails at its start. */
export async function preparePublishing(
  workspace: Workspace,
  settings: PublishSettings,
): Promise<Publishing> {
  const outputs = outputsOf(settings);
  for (const { address } of outputs) await checkDestination(address, { signal: workspace.signal });
  return { ...(await readLists(workspace, settings)), outputs, escapeFormulas: settings.escapeFormulas };
}

export function publishedOf(swaps: readonly SwapState[]): Published[] {
  return swaps.flatMap(({ destination, rows, holds }) => (holds === 'new' ? { destination, rows } : []));
}

export async function publishModel(
  model: Model,
  publishing: Publishing,
  context: PublishContext,
): Promise<Published[]> {
  const { signal, onWarning, onSwaps, onSwapped } = context;
  let swaps: readonly SwapState[] = [];
  const isUntried = ({ reason }: SwapState): boolean => reason === NOT_NOTED;
  const tell = (latest: readonly SwapState[]): void => {
    onSwaps(latest);
    swaps = latest;
  };
  try {
    checkAnyAllowed(model.eligible, 'item');
    return await publishTogether(await resultsOf(model, publishing, context), {
      ...{ escapeFormulas: publishing.escapeFormulas, signal, onWarning },
      journal: {
        intend: (planned) => tell(planned.map((swap) => ({ ...swap, holds: 'unknown', reason: NOT_NOTED }))),
        note(destination, outcome) {
          const noted = { holds: HOLDS[outcome], reason: outcome === 'unknown' ? NO_ANSWER : undefined };
          const at = swaps.findIndex((swap) => swap.destination === destination && isUntried(swap));
          tell(swaps.with(at, { ...swaps[at], ...noted }));
        },
        commit: () => onSwapped?.(),
      },
    });
  } catch (error) {
    // Every swap that was tried has been noted.
    if (swaps.some(isUntried))
      tell(swaps.map((swap) => (isUntried(swap) ? { ...swap, holds: 'old', reason: undefined } : swap)));
    if (!(error instanceof PublishFailure)) throw error;
    // The caller says what each destination holds, and can name the versions.
    throw new HalfstepError(error.code, messageOf(error.cause), { cause: error });
  }
}

/** What a run lends to its publishing. */
export function contextOf(run: Run, cold?: Iterable<ColdUser>): Omit<PublishContext, 'onSwaps'> {
  const { session, signal, progress: onProgress } = run;
  return { session, signal, cold, onProgress, onWarning: (message) => warn(run, message) };
}

/** A job with no name keeps no journal, so only its record says how far its swaps got. */
export async function publishStage(
  run: Run,
  model: Model,
  publishing: Publishing,
  cold?: Iterable<ColdUser>,
): Promise<void> {
  const onSwaps = (swaps: readonly SwapState[]): void => {
    const destinations = swaps.map(({ destination, holds, reason }) => ({ destination, holds, reason }));
    report(run, { release: { destinations }, published: publishedOf(swaps) });
  };
  const write = (): Promise<Published[]> =>
    publishModel(model, publishing, { ...contextOf(run, cold), onSwaps });
  await inStage(run, 'publish', write, ([{ rows }]) => rows);
}
