import { InputError } from '@halfstep/errors';
import {
  cleanInteractions,
  expectedColumnsOf,
  loadOpenedInteractions,
  type CleanOptions,
  type CleanStep,
  type Interactions,
  type LoadReport,
} from '@halfstep/interactions';
import { cleanOptionsOf, idleBlockWarnings, loadWarnings, type Job } from '@halfstep/pipeline';
import { tableWarnings, withTable, Workspace, type Detected } from '@halfstep/tables';
import { profileTable, type TableProfile } from './profile/profile-table.ts';
import { summariseInteractions, type InteractionSummary } from './profile/summarise-interactions.ts';

/** What the `clean` settings would keep. */
export interface CleaningPreview {
  readonly interactions: number;
  readonly users: number;
  readonly items: number;
  readonly steps: readonly CleanStep[];
  /** Present only if cleaning would drop every row, and says which settings drop them. */
  readonly note?: string;
}

interface AnyInspection extends TableProfile {
  readonly source: string;
  readonly detected: Detected;
  readonly warnings: readonly string[];
}

interface OfInteractions extends InteractionSummary {
  readonly load: LoadReport;
  readonly kept?: CleaningPreview;
}

/** A summary of a source, as plain JSON. If it cannot be read as interactions, `note` says why. */
export type Inspection = AnyInspection &
  (
    | (OfInteractions & { readonly note?: undefined })
    | ({ readonly note: string } & { readonly [Key in keyof OfInteractions]?: undefined })
  );

const NOT_INTERACTIONS = ['MISSING_COLUMN', 'AMBIGUOUS_COLUMNS'];

export function inspect(job: Job, signal?: AbortSignal): Promise<Inspection> {
  const options = job.interactions;
  const cleans = Object.values(job.clean).some((value) => value !== undefined);
  const needsInteractions =
    cleans || Object.entries(options).some(([key, value]) => key.endsWith('Col') && value);
  const reading = { ...options, expectedColumns: expectedColumnsOf(options) };
  return Workspace.use({ signal }, (workspace) =>
    withTable(workspace, options.source, reading, async (table): Promise<Inspection> => {
      const loaded = await loadOpenedInteractions(workspace, table, options).catch((error: unknown) => {
        if (!needsInteractions && error instanceof InputError && NOT_INTERACTIONS.includes(error.code))
          return error;
        throw error;
      });
      const source = table.name;
      if (loaded instanceof InputError) {
        const note = `Not read as interactions, so only the columns are described. ${loaded.message}`;
        return {
          note,
          source,
          detected: table.detected,
          ...(await profileTable(workspace, table)),
          warnings: tableWarnings(table),
        };
      }
      const { interactions, report: load } = loaded;
      const cleaning = await cleanOptionsOf(job, interactions);
      const kept = cleans ? await previewCleaning(cleaning, interactions) : undefined;
      const { detected } = load;
      return {
        ...(await summariseInteractions(interactions)),
        ...(kept && { kept }),
        source,
        detected,
        ...(await profileTable(workspace, { ...table, detected })),
        load,
        warnings: [...loadWarnings(load), ...(await idleBlockWarnings(job, interactions))],
      };
    }),
  );
}

async function previewCleaning(options: CleanOptions, source: Interactions): Promise<CleaningPreview> {
  try {
    const { interactions, steps, drop } = await cleanInteractions(source, options);
    const [counts] = await source.workspace.rows<{ users: number; items: number }>(
      `SELECT count(DISTINCT "user")::DOUBLE AS users, count(DISTINCT item)::DOUBLE AS items FROM ${interactions.table}`,
    );
    await drop();
    return { interactions: interactions.rowCount, ...counts, steps };
  } catch (error) {
    if (!(error instanceof InputError) || error.code !== 'NOTHING_LEFT') throw error;
    return { interactions: 0, users: 0, items: 0, steps: [], note: error.message };
  }
}
