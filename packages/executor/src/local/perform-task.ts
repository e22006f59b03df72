import { HalfstepError } from '@halfstep/errors';
import { RankedSet } from '@halfstep/kernel';
import { gatherRows, MB, readAt, withPadding, writeAt } from '@halfstep/resources';
import { bytesOfBlock, inSharedMemory, mapValues } from '../blocks.ts';
import type { Block, TaskHandler } from '../contracts.ts';
import { Arena } from './arena.ts';
import {
  blockAt,
  columnAt,
  placeOf,
  placesOnDisk,
  type PlacedBlock,
  type PlacedInput,
  type PlacedResult,
  type Shelf,
} from './places.ts';

export type Handlers = Readonly<Record<string, TaskHandler>>;

const arena = new Arena();

/** Reads what is on disk, runs the handler, and leaves what it made where other threads can reach it. */
export function performTask(handlers: Handlers, kind: string, placed: PlacedInput): PlacedResult {
  if (!Object.hasOwn(handlers, kind)) throw new Error(`There is no task of kind "${kind}".`);
  const { borrow } = arena;
  arena.reset(placed.arenaBytes);
  const blocks = mapValues(placed.blocks, (block) => blockAt(block, borrow));
  const matrices = mapValues(placed.matrices, (place) => {
    if (!place.gather || !('fd' in place)) return columnAt(place, borrow) as Float32Array;
    const { block, column, width } = place.gather;
    const { values, places } = readNamedRows(place, width, blocks[block][column] as Int32Array);
    blocks[block] = { ...blocks[block], [column]: places };
    return values;
  });
  const to = placed.output ?? placeOf(new Float32Array(0));
  const output = 'fd' in to ? borrow(Float32Array, to.length) : (columnAt(to) as Float32Array);
  const outputs: Record<string, Block> = {};
  const result = handlers[kind]({ params: placed.params, blocks, matrices, output, outputs, borrow });
  if ('fd' in to) write(to, [output]);
  // A view would cross to the other thread as a copy of its whole buffer.
  const isView = Object.values(result).some((column) => column.byteLength < column.buffer.byteLength);
  const isLarge = bytesOfBlock(result) > MB;
  return {
    result: mapValues(isView || isLarge ? inSharedMemory(result) : result, placeOf),
    outputs: placeOutputs(outputs, placed.shelves),
  };
}

function readNamedRows(
  { fd, position, length }: { fd: number; position: number; length: number },
  width: number,
  named: Int32Array,
): { values: Float32Array; places: Int32Array } {
  const set = new RankedSet(length / width).add(named);
  const [rows, places] = [set.members(), arena.borrow(Int32Array, named.length)];
  set.rank(named, places);
  const values = arena.borrow(Float32Array, rows.length * width);
  gatherRows((start, into) => readAt(fd, position + 4 * start, into), width, rows, values);
  return { values, places };
}

function placeOutputs(
  outputs: Record<string, Block>,
  shelves: readonly Shelf[] = [],
): Record<string, PlacedBlock> {
  const placed: Record<string, PlacedBlock> = {};
  for (const { fd, position: start, bytes, outputs: names } of shelves) {
    let position = start;
    for (const name of names.filter((each) => each in outputs)) {
      const arrays = withPadding(Object.values(outputs[name]));
      const end = arrays.reduce((sum, { byteLength }) => sum + byteLength, position);
      if (end > start + bytes) break;
      write({ fd, position }, arrays);
      placed[name] = placesOnDisk(outputs[name], fd, position);
      position = end;
    }
  }
  return mapValues(outputs, (block, name) => placed[name] ?? mapValues(inSharedMemory(block), placeOf));
}

function write({ fd, position }: { fd: number; position: number }, arrays: ArrayBufferView[]): void {
  try {
    writeAt(fd, position, ...arrays);
  } catch (error) {
    // Only the main thread knows the folder's name, so it words the message.
    throw new HalfstepError('SPILL_FAILED', String((error as NodeJS.ErrnoException).code), { cause: error });
  }
}
