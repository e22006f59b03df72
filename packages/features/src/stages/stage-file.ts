import { existsSync } from 'node:fs';
import { open, readFile } from 'node:fs/promises';
import { Readable } from 'node:stream';
import { explainFileError, InputError } from '@halfstep/errors';
import { crc32 } from '@halfstep/kernel';
import { checkFormatVersion, StagedFile } from '@halfstep/storage';
import { ARRAY_TYPES, STAGE_FORMAT_VERSION, type PackedStage } from './packed-stage.ts';

export interface SaveStageOptions {
  /** Replace a saved stage. Nothing else is ever replaced. */
  readonly overwrite?: boolean;
}

type Header = PackedStage['json'] & { readonly arrays: { type: keyof typeof ARRAY_TYPES; bytes: number }[] };

/** The file is a line "halfstep-stage VERSION CRC32", a line of JSON, and the arrays' little-endian bytes. */
const MAGIC = 'halfstep-stage ';

export async function writeStageFile(
  path: string,
  { json, arrays }: PackedStage,
  { overwrite }: SaveStageOptions,
): Promise<void> {
  const layout = arrays.map((array) => ({ type: array[Symbol.toStringTag], bytes: array.byteLength }));
  const body = [
    Buffer.from(`${JSON.stringify({ ...json, arrays: layout })}\n`),
    ...arrays.map((array) => new Uint8Array(array.buffer, array.byteOffset, array.byteLength)),
  ].filter((chunk) => chunk.length > 0);
  const checksum = body.reduce((sum, chunk) => crc32(chunk, sum), 0);
  try {
    const file = await StagedFile.create(path);
    try {
      if (existsSync(path)) await checkReplaceable(path, overwrite);
      await file.append(Readable.from([Buffer.from(`${MAGIC}${json.formatVersion} ${checksum}\n`), ...body]));
      await file.finish();
      await file.swap();
    } finally {
      await file.close();
    }
  } catch (error) {
    throw explainFileError(error, `write the stage to ${path}`);
  }
}

async function checkReplaceable(path: string, overwrite: boolean | undefined): Promise<void> {
  const file = await open(path);
  const { buffer, bytesRead } = await file.read(Buffer.alloc(MAGIC.length)).finally(() => file.close());
  const isStage = buffer.toString() === MAGIC;
  if (bytesRead === 0 || (isStage && overwrite)) return;
  throw new InputError(
    'ALREADY_EXISTS',
    isStage
      ? `A stage is already saved at ${path}. Choose another place, or pass { overwrite: true }.`
      : `${path} already exists and is not a saved stage, so it will not be replaced. Choose another place.`,
  );
}

export async function readStageFile(path: string): Promise<PackedStage> {
  const file = await readFile(path).catch((error: unknown) =>
    Promise.reject(explainFileError(error, `read the stage at ${path}`)),
  );
  const [firstLine, version, checksum] =
    new RegExp(`^${MAGIC}(\\d+) (.*)\n`).exec(file.toString('latin1', 0, 64)) ?? [];
  if (!firstLine)
    throw new InputError('DAMAGED', `${path} is not a saved stage. Name a file that a stage's save wrote.`);
  checkFormatVersion(`The stage at ${path}`, version, STAGE_FORMAT_VERSION);
  const body = file.subarray(firstLine.length);
  if (body.length === 0 || crc32(body) !== Number(checksum)) {
    throw new InputError(
      'DAMAGED',
      `The stage at ${path} is damaged: it fails its checksum. Restore it from a copy, or fit it again.`,
    );
  }
  let at = body.indexOf('\n') + 1;
  const { arrays: layout, ...json } = JSON.parse(body.toString('utf8', 0, at)) as Header;
  // Copied, since an array must start at a multiple of its element's size.
  const arrays = layout.map(
    ({ type, bytes }) => new ARRAY_TYPES[type](new Uint8Array(body.subarray(at, (at += bytes))).buffer),
  );
  return { json, arrays };
}
