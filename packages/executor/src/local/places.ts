import { ARRAY_TYPES, paddedBytes, readAt, type ArrayType } from '@halfstep/resources';
import { mapValues } from '../blocks.ts';
import type { Block, Borrow, Column, MatrixRows } from '../contracts.ts';

/**
 * Where a column is, in a form that crosses to a thread. `postMessage` holds a typed array's offset and length in
 * 32 bits, so it refuses or misplaces a view of a buffer of 4 GB or more. The buffer itself travels whole.
 */
export type Place = { readonly type: keyof typeof ARRAY_TYPES; readonly length: number } & (
  | { readonly buffer: ArrayBufferLike; readonly byteOffset: number }
  | { readonly fd: number; readonly position: number }
);

export type PlacedBlock = Readonly<Record<string, Place>>;

/** A matrix on disk, from which the thread reads only the rows that a column names. */
export type PlacedRows = Place & { readonly gather?: MatrixRows['namedBy'] & { readonly width: number } };

export interface Shelf {
  readonly outputs: readonly string[];
  readonly fd: number;
  readonly position: number;
  readonly bytes: number;
}

export interface PlacedInput {
  readonly params: unknown;
  readonly blocks: Readonly<Record<string, PlacedBlock>>;
  readonly matrices: Readonly<Record<string, PlacedRows>>;
  readonly output?: Place;
  /** Where memory is full, the thread writes the blocks that it stores into these stretches of files itself. */
  readonly shelves?: readonly Shelf[];
  /** How much memory the thread may keep from one task to the next. */
  readonly arenaBytes?: number;
}

export interface PlacedResult {
  readonly result: PlacedBlock;
  readonly outputs: Readonly<Record<string, PlacedBlock>>;
}

export function placeOf(column: Column): Place {
  const { buffer, byteOffset, length } = column;
  return { type: column[Symbol.toStringTag], buffer, byteOffset, length };
}

/** A view of a column in memory, or else a copy from disk. */
export function columnAt(place: Place, allocate: Borrow = (type, length) => new type(length)): Column {
  const type: ArrayType<Column> = ARRAY_TYPES[place.type];
  if ('buffer' in place) return new type(place.buffer, place.byteOffset, place.length);
  const column = allocate(type, place.length);
  readAt(place.fd, place.position, column);
  return column;
}

/** A block on disk lies in one stretch, and takes one read. */
export function blockAt(block: PlacedBlock, allocate: Borrow = (type, length) => new type(length)): Block {
  const places = Object.values(block);
  const [first] = places;
  if (!first || !('fd' in first)) return mapValues(block, (place) => columnAt(place));
  const words = allocate(
    Float64Array,
    places.reduce((sum, place) => sum + paddedBytes(bytesToRead(place)), 0) / 8,
  );
  readAt(first.fd, first.position, words);
  return mapValues(block, (place) => {
    const byteOffset = words.byteOffset + ('fd' in place ? place.position - first.position : 0);
    return columnAt({ type: place.type, length: place.length, buffer: words.buffer, byteOffset });
  });
}

/** Where a block's columns are once it is written at `start`. */
export function placesOnDisk(block: Block, fd: number, start: number): PlacedBlock {
  let end = start;
  return mapValues(block, (column) => {
    const position = end;
    end += paddedBytes(column.byteLength);
    return { type: column[Symbol.toStringTag], length: column.length, fd, position };
  });
}

/** What reading the column takes, in bytes. */
export function bytesToRead(place: Place): number {
  return 'fd' in place ? bytesAt(place) : 0;
}

export function bytesAt({ type, length }: Place): number {
  return length * ARRAY_TYPES[type].BYTES_PER_ELEMENT;
}
