import type { Block, Column, TaskInput } from './contracts.ts';

/**
 * A column on its way to or from a thread. `postMessage` holds a typed array's offset and length in 32 bits,
 * so it refuses or misplaces a view of a buffer of 4 GB or more. The buffer itself travels whole.
 */
interface PackedColumn {
  readonly type: keyof typeof TYPES;
  readonly buffer: ArrayBufferLike;
  readonly byteOffset: number;
  readonly length: number;
}

export type PackedBlock = Readonly<Record<string, PackedColumn>>;

export interface PackedInput {
  readonly params: unknown;
  readonly blocks: Readonly<Record<string, PackedBlock>>;
  readonly matrices: PackedBlock;
  readonly output: PackedColumn;
}

const TYPES = { Float32Array, Float64Array, Int32Array, Uint8Array };

export function packBlock(block: Block): PackedBlock {
  return mapValues(block, pack);
}

export function unpackBlock(block: PackedBlock): Block {
  return mapValues(block, unpack);
}

export function packInput({ params, blocks, matrices, output }: TaskInput): PackedInput {
  return {
    params,
    blocks: mapValues(blocks, packBlock),
    matrices: packBlock(matrices),
    output: pack(output),
  };
}

export function unpackInput({ params, blocks, matrices, output }: PackedInput): TaskInput {
  return {
    params,
    blocks: mapValues(blocks, unpackBlock),
    matrices: unpackBlock(matrices) as TaskInput['matrices'],
    output: unpack(output) as Float32Array,
  };
}

function pack(column: Column): PackedColumn {
  const { buffer, byteOffset, length } = column;
  return { type: column[Symbol.toStringTag], buffer, byteOffset, length };
}

function unpack({ type, buffer, byteOffset, length }: PackedColumn): Column {
  return new TYPES[type](buffer as ArrayBuffer, byteOffset, length);
}

function mapValues<From, To>(
  record: Readonly<Record<string, From>>,
  map: (value: From) => To,
): Record<string, To> {
  return Object.fromEntries(Object.entries(record).map(([name, value]) => [name, map(value)]));
}
