import { HalfstepError } from '@halfstep/errors';

/** Stored data is missing or damaged. The driver can recover by storing its inputs again under new keys. */
export class BlockLostError extends HalfstepError {
  readonly key: string;
  readonly reason: string;

  constructor(key: string, reason: string) {
    super('BLOCK_LOST', `Block ${key} ${reason}.`);
    this.key = key;
    this.reason = reason;
  }
}
