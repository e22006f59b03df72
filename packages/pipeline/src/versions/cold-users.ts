import { closeSync, existsSync, openSync, readSync } from 'node:fs';
import { StringDecoder } from 'node:string_decoder';
import { explainFileError } from '@halfstep/errors';
import type { ColdUser } from '@halfstep/serving';
import { StagedFile, StoredFormat } from '@halfstep/storage';
import { z } from 'zod';

const coldUser = z.object({
  id: z.string(),
  label: z.string().nullish(),
  seen: z.array(z.int()).readonly().optional(),
});

const [FORMAT, VERSION] = ['halfstep-cold-users', 1];
const COLD_USERS = new StoredFormat(FORMAT, VERSION, z.object({ users: z.array(coldUser).readonly() }));
/** The file is one JSON object. With a user on each line between these two, it need never be held whole. */
const [HEAD, TAIL] = [`{"format":"${FORMAT}","formatVersion":${VERSION},"users":[`, ']}'];
const PIECE_LENGTH = 2 ** 18;

export async function writeColdUsers(path: string, users: Iterable<ColdUser>): Promise<void> {
  function* pieces(): Generator<Uint8Array> {
    let [text, separator] = [HEAD, '\n'];
    for (const user of users) {
      [text, separator] = [text + separator + JSON.stringify(user), ',\n'];
      if (text.length < PIECE_LENGTH) continue;
      yield Buffer.from(text);
      text = '';
    }
    yield Buffer.from(`${text}\n${TAIL}\n`);
  }
  try {
    const file = await StagedFile.create(path);
    try {
      await file.append(pieces());
      await file.finish();
      await file.swap();
    } finally {
      await file.close();
    }
  } catch (error) {
    throw explainFileError(error, `write ${path}`);
  }
}

/** Undefined when there is no such file. One in any other layout is read whole. */
export function readColdUsers(path: string): Iterable<ColdUser> | undefined {
  if (!existsSync(path)) return undefined;
  const [first] = linesOf(path);
  if (first !== HEAD) return COLD_USERS.read(path)?.users;
  return {
    *[Symbol.iterator]() {
      let isWhole = false;
      for (const line of linesOf(path)) {
        isWhole = line === TAIL;
        if (line !== HEAD && !isWhole)
          yield* COLD_USERS.parse(path, HEAD + line.replace(/,$/, '') + TAIL).users;
      }
      if (!isWhole) COLD_USERS.parse(path, HEAD);
    },
  };
}

function* linesOf(path: string): Generator<string> {
  const [fd, buffer, decoder] = [openSync(path, 'r'), Buffer.alloc(PIECE_LENGTH), new StringDecoder()];
  try {
    let rest = '';
    for (let count; (count = readSync(fd, buffer)) > 0;) {
      const lines = (rest + decoder.write(buffer.subarray(0, count))).split('\n');
      rest = lines.pop() ?? '';
      yield* lines;
    }
    if (rest !== '') yield rest;
  } finally {
    closeSync(fd);
  }
}
