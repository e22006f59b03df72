export { HalfstepError, InputError, explainFileError, messageOf } from './errors.ts';
export {
  closestName,
  formatBytes,
  formatCount,
  formatNumber,
  quoteValue,
  redactPasswords,
} from './wording.ts';
