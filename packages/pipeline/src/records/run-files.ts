import { appendFileSync, mkdirSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { explainFileError } from '@halfstep/errors';
import { StoredFormat, writeJsonFile } from '@halfstep/storage';
import { z } from 'zod';
import type { Findings, JobEvent } from './events.ts';
import type { Home } from './home.ts';
import { logFilter } from './meter.ts';
import { advanceRecord, RUN_FORMAT_VERSION, type RunRecord } from './record.ts';

const FLUSH_MS = 250;
/** This many task events give any usual fit its whole timeline, and bound the log of a long one. */
const MAX_TASK_EVENTS = 50_000;
/** Progress comes about once a second, often from a loop that lets no timer fire. */
const WRITTEN_AT_ONCE = new Set<JobEvent['type']>(['start', 'stage', 'progress', 'end']);

/** What has changed for others must be on the disk before the next change is made. */
function isNews(event: JobEvent): boolean {
  return event.type === 'found' && Boolean(event.model ?? event.version ?? event.release ?? event.outcome);
}

/** Keeps a run on disk as it goes: `run.json`, its record, and `events.jsonl`, its stream. */
export class RunFiles {
  readonly #folder: string;
  readonly #onTrouble: (error: unknown) => void;
  readonly #isLogged = logFilter();
  #lines: string[] = [];
  #record: RunRecord | undefined;
  #timer: NodeJS.Timeout | undefined;
  #taskEvents = 0;
  #hasFailed = false;

  /** A run must not fail for want of its record, so a failure to write is only reported, and only once. */
  constructor(folder: string, onTrouble: (error: unknown) => void) {
    this.#folder = folder;
    this.#onTrouble = onTrouble;
  }

  add(event: JobEvent, record: RunRecord): void {
    if (event.type === 'task' && ++this.#taskEvents > MAX_TASK_EVENTS) return;
    if (this.#isLogged(event)) this.#lines.push(`${JSON.stringify(event)}\n`);
    this.#record = record;
    if (WRITTEN_AT_ONCE.has(event.type) || isNews(event)) this.#flush();
    else this.#timer ??= setTimeout(() => this.#flush(), FLUSH_MS).unref();
  }

  #flush(): void {
    clearTimeout(this.#timer);
    const text = this.#lines.join('');
    [this.#timer, this.#lines] = [undefined, []];
    try {
      // The stream goes first, so that whoever sees a run ended can read all of it.
      mkdirSync(this.#folder, { recursive: true });
      appendFileSync(join(this.#folder, 'events.jsonl'), text);
      writeJsonFile(join(this.#folder, 'run.json'), this.#record);
    } catch (error) {
      if (this.#hasFailed) return;
      this.#hasFailed = true;
      this.#onTrouble(explainFileError(error, `keep the run's record in ${this.#folder} (set by --home)`));
    }
  }
}

const RUN = new StoredFormat('halfstep-run', RUN_FORMAT_VERSION, z.looseObject({}));

export async function readRunRecord(home: Home, id: string): Promise<RunRecord> {
  const path = join(home.run(id), 'run.json');
  try {
    return RUN.parse(path, await readFile(path, 'utf8')) as unknown as RunRecord;
  } catch (error) {
    throw explainFileError(error, `read the run ${id} in ${home.runs}`);
  }
}

/** Adds what was found out later to the record of a run that was cut short, if the record can be written. */
export async function amendRun(home: Home, id: string, findings: Findings): Promise<void> {
  const record = await readRunRecord(home, id).catch(() => undefined);
  if (record?.state !== 'running' || record.outcome) return;
  const isKnown = ([key, value]: [string, unknown]): boolean =>
    JSON.stringify(record[key as keyof Findings]) === JSON.stringify(value);
  if (Object.entries(findings).every(isKnown)) return;
  const event = { type: 'found', at: Date.now(), ...findings } as const;
  new RunFiles(home.run(id), () => undefined).add(event, advanceRecord(record, event));
}

/** Writes a record that has ended, for a run whose own process could not. */
export function writeEndedRun(home: Home, record: RunRecord): void {
  const { id, state, error, endedAt = '' } = record;
  if (state === 'running') return;
  new RunFiles(home.run(id), (failure) => {
    throw failure;
  }).add({ type: 'end', at: Date.parse(endedAt), state, error }, record);
}
