import { open } from 'node:fs/promises';
import { explainFileError, formatCount } from '@halfstep/errors';
import type { OnProgress } from '@halfstep/executor';
import { memoryBudget, requireDisk } from '@halfstep/resources';
import { ChunkWriter, type Chunk } from '../ids/chunks.ts';
import type { EncodedInteractions } from '../interactions.ts';

export type Field = 'user' | 'item' | 'rating' | 'time' | 'unused';

export interface NumericLayout {
  /** One character, or one character twice. */
  readonly delimiter: string;
  readonly fields: readonly Field[];
  /** The offset of the first row. */
  readonly start: number;
  /** A typical row's length, from which the number of rows is foreseen. */
  readonly rowBytes: number;
  readonly withTime: boolean;
}

/** Below the general reader's limit on a row's length, so that this reader accepts no row that it refuses. */
const BUFFER_BYTES = 1 << 19;
const FIELDS: readonly Field[] = ['user', 'item', 'rating', 'time', 'unused'];

/**
 * Reads a file whose every row is plain: ids that are integers from 0 to 2³¹ − 1 with no leading zero, decimal
 * ratings, epoch seconds or milliseconds, and ASCII with no quotes elsewhere. Undefined for any other file.
 */
export async function scanNumericCsv(
  path: string,
  layout: NumericLayout,
  signal: AbortSignal | undefined,
  onProgress?: OnProgress,
): Promise<{ encoded: EncodedInteractions; lastTime: number | undefined } | undefined> {
  const kinds = Uint8Array.from(layout.fields, (field) => FIELDS.indexOf(field));
  const hasTime = layout.withTime && layout.fields.includes('time');
  const hasRating = layout.fields.includes('rating');
  const writer = new ChunkWriter(hasTime);
  const lastTime = Float64Array.of(-Infinity);
  let encoded: EncodedInteractions | undefined;
  const handle = await open(path);
  try {
    const { size } = await handle.stat();
    const chunkRows = Math.ceil((BUFFER_BYTES + 1) / (kinds.length + 2));
    const rowCount = Math.round(size / layout.rowBytes);
    // Ratings may all be equal, and then take no room.
    requireDisk(
      rowCount * (hasTime ? 16 : 8) - memoryBudget.room,
      `Reading some ${formatCount(rowCount)} rows`,
    );
    let position = layout.start;
    const buffers = [Buffer.alloc(BUFFER_BYTES + 1), Buffer.alloc(BUFFER_BYTES + 1)];
    let reading = handle.read(buffers[0], 0, BUFFER_BYTES, position);
    for (let turn = 1; ; turn++) {
      const { buffer, bytesRead } = await reading;
      signal?.throwIfAborted();
      if (bytesRead === 0) break;
      const isLast = position + bytesRead >= size;
      let end = buffer.lastIndexOf(10, bytesRead - 1) + 1;
      if (isLast && end < bytesRead) end = buffer.writeUInt8(10, bytesRead);
      if (end === 0) return undefined;
      position += end;
      reading = handle.read(buffers[turn % 2], 0, BUFFER_BYTES, position);
      const rows = writer.open(chunkRows);
      const count = scanLines(buffer, end, kinds, layout.delimiter, rows, writer.count, lastTime);
      if (count < 0) return await reading.then(() => undefined);
      if (!hasRating) rows.rating.fill(1, writer.count, count);
      writer.count = count;
      onProgress?.('reading', position, size);
    }
    encoded = await writer.finish({}, { signal, onProgress });
    return { encoded, lastTime: lastTime[0] === -Infinity ? undefined : lastTime[0] };
  } catch (error) {
    throw explainFileError(error, `read ${path}`);
  } finally {
    if (!encoded) writer.release();
    await handle.close();
  }
}

/** Up to 12 digits, rounding to a double and then to a float gives the float nearest to the text. */
const POWERS_OF_TEN = Float64Array.from({ length: 13 }, (_, power) => Number(`1e${power}`));

/**
 * Adds the lines before `end` and gives the new row count, or −1 at one that is not plain. A kind is an index
 * into FIELDS. In ASCII, 48 to 57 are the digits, 45 is a minus, 46 a point, 34 a quote, 13 CR and 10 LF.
 */
function scanLines(
  bytes: Uint8Array,
  end: number,
  kinds: Uint8Array,
  delimiter: string,
  { user, item, rating, time = new Float64Array(0) }: Chunk,
  firstRow: number,
  lastTime: Float64Array,
): number {
  const mark = delimiter.charCodeAt(0);
  const isDoubled = delimiter.length === 2;
  const lastField = kinds.length - 1;
  const keepsTime = time.length > 0;
  let row = firstRow;
  for (let at = 0; at < end; row++) {
    for (let field = 0; field <= lastField; field++) {
      const kind = kinds[field];
      let start = at;
      let byte = bytes[at];
      if (kind <= 1) {
        let id = 0;
        for (; byte >= 48 && byte <= 57; byte = bytes[++at]) id = (Math.imul(id, 10) + byte - 48) | 0;
        const digits = at - start;
        // Ten digits that start with 1 or 2 are under 2³², so an overflow shows in the sign.
        if (digits === 0 || id < 0 || (digits > 1 && bytes[start] === 48)) return -1;
        if (digits > 9 && (digits > 10 || bytes[start] > 50)) return -1;
        if (kind === 0) user[row] = id;
        else item[row] = id;
      } else if (kind === 4) {
        while (byte !== mark && byte >= 32 && byte < 127 && byte !== 34) byte = bytes[++at];
      } else {
        const isNegative = kind === 2 && byte === 45;
        if (isNegative) byte = bytes[(start = ++at)];
        let number = 0;
        for (; byte >= 48 && byte <= 57; byte = bytes[++at]) number = number * 10 + (byte - 48);
        if (at === start || at - start > 14) return -1;
        if (kind === 3) {
          const micros = number * (number < 1e11 ? 1e6 : 1e3);
          if (keepsTime) time[row] = micros;
          if (micros > lastTime[0]) lastTime[0] = micros;
        } else {
          if (byte === 46) {
            const point = ++at;
            for (byte = bytes[at]; byte >= 48 && byte <= 57; byte = bytes[++at])
              number = number * 10 + (byte - 48);
            if (at === point || at - start > 13) return -1;
            number /= POWERS_OF_TEN[at - point];
          }
          rating[row] = isNegative ? -number : number;
        }
      }
      if (field < lastField) {
        if (byte !== mark || (isDoubled && bytes[++at] !== mark)) return -1;
      } else if ((byte === 13 ? bytes[++at] : byte) !== 10) return -1;
      at++;
    }
  }
  return row;
}
