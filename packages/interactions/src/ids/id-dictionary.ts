import { PackedText, packTexts } from '@halfstep/storage';
import { twinOfId } from './twin-ids.ts';

const WHOLE_NUMBER = /^(0|-?[1-9]\d{0,17})$/;

/**
 * The order of every dictionary: plainly written whole numbers of up to 18 digits by value, as Spark orders
 * its ids, then all other text by its UTF-8 bytes. It depends on the ids alone, never on row order.
 */
export function compareIds(left: string, right: string): number {
  const [leftIsNumber, rightIsNumber] = [WHOLE_NUMBER.test(left), WHOLE_NUMBER.test(right)];
  if (leftIsNumber !== rightIsNumber) return leftIsNumber ? -1 : 1;
  if (!leftIsNumber) return Buffer.compare(Buffer.from(left), Buffer.from(right));
  return Number(left) - Number(right) || Number(BigInt(left) - BigInt(right));
}

/** `compareIds` as the terms of an SQL ORDER BY, for a VARCHAR expression. */
export function idOrderSql(id: string): string {
  return `CASE WHEN regexp_matches(${id}, '${WHOLE_NUMBER.source}') THEN ${id}::BIGINT END NULLS LAST, ${id}`;
}

/** Distinct ids in `compareIds` order, held as Arrow holds text. An id's place is its dense index. */
export class IdDictionary extends PackedText {
  static of(ids: Iterable<string>): IdDictionary {
    return new IdDictionary(...packTexts([...new Set(ids)].sort(compareIds)));
  }

  id(index: number): string {
    return this.text(index);
  }

  /** −1 for an unknown id. */
  indexOf(id: string): number {
    let [low, high] = [0, this.size - 1];
    while (low <= high) {
      const middle = (low + high) >>> 1;
      const order = compareIds(this.id(middle), id);
      if (order === 0) return middle;
      if (order < 0) low = middle + 1;
      else high = middle - 1;
    }
    return -1;
  }

  /** As `indexOf`, but `17` also finds `17.0` and the reverse. Use it for ids that people type or list. */
  find(id: string): number {
    const index = this.indexOf(id);
    const twin = index < 0 ? twinOfId(id) : undefined;
    return twin === undefined ? index : this.indexOf(twin);
  }

  /** For each of these ids, its index in `other`, or −1. */
  indicesIn(other: IdDictionary): Int32Array {
    const indices = new Int32Array(this.size);
    let candidate = 0;
    for (let index = 0; index < this.size; index++) {
      const id = this.id(index);
      let order = 1;
      for (; candidate < other.size; candidate++) {
        const otherId = other.id(candidate);
        order = otherId === id ? 0 : compareIds(otherId, id);
        if (order >= 0) break;
      }
      indices[index] = order === 0 ? candidate++ : -1;
    }
    return indices;
  }
}
