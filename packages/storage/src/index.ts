export { ArrowFile } from './arrow-file.ts';
export {
  checkBundleDestination,
  openBundle,
  writeBundle,
  type Bundle,
  type BundleKind,
  type BundleParts,
  type WriteOptions,
} from './bundle.ts';
export { followLinks } from './links.ts';
export { tryLock, type Unlock } from './lock.ts';
export { PackedText, packTexts } from './packed-text.ts';
export { PathLock } from './path-lock.ts';
export { parseRedisUrl, type RedisConnection, type RedisUse } from './redis-address.ts';
export { decoded, isServerUrl, parseServerUrl, type ServerUrl } from './server-url.ts';
export { flushFolder, writeJsonFile } from './staged.ts';
export { checkReplaceable, StagedFile } from './staged-file.ts';
export { asidePath, checkSteadily, writeFolder } from './staged-folder.ts';
export { checkFormatVersion, StoredFormat } from './stored-format.ts';
export { awaitTurn, LEASE_SECONDS, lostLock } from './turns.ts';
export type { StoredTable } from './write-arrow.ts';
