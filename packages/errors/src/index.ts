export { HalfstepError, InputError, explainFileError, messageOf } from './errors.ts';
export {
  closestName,
  counted,
  formatBytes,
  formatCount,
  formatNumber,
  quoteValue,
  redactPasswords,
} from './wording.ts';
