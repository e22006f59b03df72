import { stat } from 'node:fs/promises';
import { basename } from 'node:path';
import { explainFileError, HalfstepError, messageOf } from '@halfstep/errors';
import { ownedName } from '@halfstep/resources';
import { awaitTurn, followLinks, PathLock, StagedFile } from '@halfstep/storage';
import type { ResultBatch } from '../../write/result-table.ts';
import type { StageOptions, Staging } from '../../write/sink.ts';

/** Puts rows into a staged file, in one format. */
export interface FileWriter {
  write(batch: ResultBatch): Promise<void>;
  finish(): Promise<void>;
  discard?(): void;
}

/** What a rename keeps of a file, and a change or a replacement does not. */
async function markOf(path: string): Promise<string | undefined> {
  try {
    const { ino, size, mtimeNs } = await stat(path, { bigint: true });
    return [ino, size, mtimeNs].map((part) => part.toString(36)).join('-');
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error;
    return undefined;
  }
}

export async function stageFile(
  path: string,
  { owner, onWarning }: StageOptions,
  writerOf: (file: StagedFile) => FileWriter | Promise<FileWriter>,
): Promise<Staging> {
  const file = await StagedFile.create(path);
  let writer: FileWriter;
  try {
    writer = await writerOf(file);
  } catch (error) {
    await file.close();
    throw error;
  }
  const lock = new PathLock(file.target, owner);
  const liveMark = (): Promise<string | undefined> => markOf(file.target);
  let mark: string | undefined;
  return {
    lock: {
      order: basename(file.target),
      tryTake: () => lock.tryTake(),
      renew: () => lock.renew(),
      release: () => lock.release(),
    },
    write: (batch) => writer.write(batch),
    async finish() {
      await writer.finish();
      await file.finish();
      mark = await markOf(file.path);
      if (mark !== undefined) return mark;
      throw new HalfstepError('NOT_FOUND', `Cannot write ${path}: ${file.path} was removed. Run this again.`);
    },
    liveMark,
    async swap() {
      lock.renew();
      await file.swap().catch(async (error: unknown) => {
        // The rename can have happened, and only the flush of its folder have failed.
        if ((await liveMark().catch(() => undefined)) !== mark) throw error;
        onWarning?.(`${path} holds the new rows, but a power cut could undo that: ${messageOf(error)}.`);
      });
    },
    readBack: liveMark,
    async close() {
      writer.discard?.();
      await file.close();
    },
  };
}

export async function readFileMark(path: string, signal?: AbortSignal): Promise<string | undefined> {
  try {
    const target = await followLinks(path);
    const lock = new PathLock(target, ownedName());
    const attempt = (): string | undefined => {
      try {
        if (!lock.tryTake()) return path;
        lock.release();
      } catch {
        // A folder that is missing, full or read-only takes no lock, and its file can be read all the same.
      }
      return undefined;
    };
    await awaitTurn(attempt, signal);
    return await markOf(target);
  } catch (error) {
    throw explainFileError(error, `read ${path}`);
  }
}
