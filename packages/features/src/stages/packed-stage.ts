import { InputError, quoteValue } from '@halfstep/errors';
import type { Column } from '@halfstep/executor';
import { checkFormatVersion } from '@halfstep/storage';

export const ARRAY_TYPES = { Float32Array, Float64Array, Int32Array, Uint8Array };

export const STAGE_FORMAT_VERSION = 1;

export interface StageRecord {
  readonly kind: string;
  readonly state: unknown;
}

/** A stage as plain JSON, and the typed arrays that it refers to as `{ "$array": index }`. */
export interface PackedStage {
  readonly json: StageRecord & { readonly formatVersion: number };
  readonly arrays: readonly Column[];
}

export function packStage({ kind, state }: StageRecord): PackedStage {
  const arrays: Column[] = [];
  function pack(value: unknown): unknown {
    if (Object.values(ARRAY_TYPES).some((type) => value instanceof type))
      return { $array: arrays.push(value as Column) - 1 };
    if (typeof value === 'number') return Number.isFinite(value) ? value : { $number: String(value) };
    if (value === null || value === undefined || typeof value === 'string' || typeof value === 'boolean')
      return value;
    if (Array.isArray(value)) return value.map(pack);
    if (typeof value === 'object' && [Object.prototype, null].includes(Object.getPrototypeOf(value))) {
      const entries = Object.entries(value).filter(([, inner]) => inner !== undefined);
      // A key that starts with $ gets a second one, so that it cannot be taken for `$array` or `$number`.
      return Object.fromEntries(entries.map(([key, inner]) => [key.replace(/^\$/, '$$$$'), pack(inner)]));
    }
    throw new InputError(
      'BAD_STAGE',
      `The state of the stage ${quoteValue(kind)} holds a ${value.constructor.name}, which cannot be saved. Use JSON values and ${Object.keys(ARRAY_TYPES).join(', ')}.`,
    );
  }
  return { json: { formatVersion: STAGE_FORMAT_VERSION, kind, state: pack(state) }, arrays };
}

export function unpackRecord({ json, arrays }: PackedStage): StageRecord {
  checkFormatVersion('The saved stage', json.formatVersion, STAGE_FORMAT_VERSION);
  function unpack(value: unknown): unknown {
    if (typeof value !== 'object' || value === null) return value;
    if (Array.isArray(value)) return value.map(unpack);
    if ('$array' in value) return arrays[value.$array as number];
    if ('$number' in value) return Number(value.$number);
    return Object.fromEntries(
      Object.entries(value).map(([key, inner]) => [key.replace(/^\$/, ''), unpack(inner)]),
    );
  }
  return { kind: json.kind, state: unpack(json.state) };
}
