import { createHash } from 'node:crypto';
import { readdir, rm, rmdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { messageOf } from '@halfstep/errors';
import type { RatingMatrix } from '@halfstep/interactions';
import { PagedArray, type PagedMatrix } from '@halfstep/resources';
import { openBundle, writeBundle, type BundleKind } from '@halfstep/storage';
import type { Side } from '@halfstep/tables';
import { z } from 'zod';
import type { FitEvent, IterationRecord } from '../events.ts';
import type { AlsModel } from '../model/model.ts';
import { fitWidth, type AlsParams } from '../params.ts';

/** All that a fit needs to go on. Factors are by dense id; an exact solver needs no items, which it solves first. */
export interface FitState {
  readonly iterations: readonly IterationRecord[];
  readonly users: PagedMatrix;
  readonly items?: PagedMatrix;
}

const contentSchema = z.object({
  fingerprint: z.string(),
  iterations: z.array(z.object({ seconds: z.number(), loss: z.number() })).min(1),
});

const CHECKPOINT: BundleKind = { noun: 'checkpoint', version: 1 };

/** The newest checkpoint is kept, and one more to fall back on should that be damaged. */
const KEPT = 2;
/** A fit that was never run again leaves checkpoints that nothing would otherwise remove. */
const ABANDONED_AFTER_MS = 14 * 24 * 3600 * 1000;

/** One fit's checkpoints: `<folder>/<fingerprint>/<iteration>`. Trouble with them never fails the fit. */
export class Checkpoints {
  readonly #root: string;
  readonly #matrix: RatingMatrix;
  readonly #params: AlsParams;
  readonly #warmStart: AlsModel | undefined;
  readonly #onEvent: ((event: FitEvent) => void) | undefined;
  #knownFingerprint: string | undefined;

  constructor(
    root: string,
    matrix: RatingMatrix,
    params: AlsParams,
    run: { warmStart?: AlsModel; onEvent?: (event: FitEvent) => void },
  ) {
    this.#root = root;
    this.#matrix = matrix;
    this.#params = params;
    this.#warmStart = run.warmStart;
    this.#onEvent = run.onEvent;
  }

  async latest(): Promise<FitState | undefined> {
    // Most fits find no checkpoint at all, and need not hash their data to know it.
    if ((await namesIn(this.#root)).length === 0) return undefined;
    for (const folder of await this.#newestFirst()) {
      try {
        return await this.#read(folder);
      } catch (error) {
        this.#onEvent?.({ type: 'warning', message: `Passing over a checkpoint. ${messageOf(error)}` });
      }
    }
    return undefined;
  }

  async save({ iterations, users, items }: FitState): Promise<void> {
    const tables = { users: { features: users }, ...(items && { items: { features: items } }) };
    const content = { fingerprint: this.#fingerprint, iterations: [...iterations] };
    try {
      await writeBundle(
        CHECKPOINT,
        join(this.#folder, String(iterations.length)),
        { content, tables },
        { overwrite: true },
      );
      for (const folder of (await this.#newestFirst()).slice(KEPT)) await removeFolder(folder);
    } catch (error) {
      this.#onEvent?.({ type: 'warning', message: `Going on without a checkpoint. ${messageOf(error)}` });
      return;
    }
    this.#onEvent?.({ type: 'checkpoint', iteration: iterations.length });
  }

  async remove(): Promise<void> {
    for (const name of await namesIn(this.#root)) {
      if (!/^[0-9a-f]{32}$/.test(name)) continue;
      const folder = join(this.#root, name);
      const changed = await stat(folder).catch(() => undefined);
      const abandoned = changed !== undefined && Date.now() - changed.mtimeMs > ABANDONED_AFTER_MS;
      if (name === this.#fingerprint || abandoned) await removeFolder(folder);
    }
    // Fails, as it should, while another fit's checkpoints are there.
    await rmdir(this.#root).catch(() => undefined);
  }

  get #folder(): string {
    return join(this.#root, this.#fingerprint);
  }

  get #fingerprint(): string {
    this.#knownFingerprint ??= fingerprint(this.#matrix, this.#params, this.#warmStart);
    return this.#knownFingerprint;
  }

  async #newestFirst(): Promise<string[]> {
    const iterations = (await namesIn(this.#folder)).filter((name) => /^\d+$/.test(name)).map(Number);
    return iterations
      .sort((left, right) => right - left)
      .map((iteration) => join(this.#folder, String(iteration)));
  }

  async #read(folder: string): Promise<FitState> {
    const bundle = await openBundle(CHECKPOINT, folder);
    const { iterations, ...owner } = bundle.content(contentSchema);
    if (owner.fingerprint !== this.#fingerprint) throw new Error(`${folder} belongs to another fit.`);
    const factors = async (side: Side): Promise<PagedMatrix> =>
      (await bundle.table(side, this.#matrix[side].size)).vectors('features', fitWidth(this.#params));
    const items = this.#params.solver === 'cg' ? await factors('items') : undefined;
    return { iterations, users: await factors('users'), items };
  }
}

function namesIn(folder: string): Promise<string[]> {
  return readdir(folder).catch(() => []);
}

function removeFolder(folder: string): Promise<void> {
  return rm(folder, { recursive: true, force: true }).catch(() => undefined);
}

/** Covers everything that shapes the factors, and nothing else. */
function fingerprint(matrix: RatingMatrix, params: AlsParams, warmStart: AlsModel | undefined): string {
  const shaping = Object.entries(params).filter(
    ([key]) => key !== 'checkpointInterval' && key !== 'coldStartStrategy',
  );
  const hash = createHash('sha256').update(JSON.stringify(shaping.sort()));
  const { users, items, rows } = matrix;
  const earlier = warmStart
    ? [warmStart.users, warmStart.items].flatMap(({ ids, factors }) => [ids.bytes, factors.values])
    : [];
  // Offsets are hashed by their low 32 bits, as checkpoints have always been named.
  const offsets = new Int32Array(rows.offsets);
  for (const given of [
    users.offsets,
    users.bytes,
    items.offsets,
    items.bytes,
    offsets,
    rows.columns,
    rows.values,
    ...earlier,
  ]) {
    hash.update(`${given.length};`);
    for (const slice of (given instanceof PagedArray ? given : PagedArray.of(given)).slices())
      hash.update(slice);
  }
  return hash.digest('hex').slice(0, 32);
}
