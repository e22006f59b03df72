export { HalfstepError, InputError, explainFileError, messageOf } from './errors.ts';
export { closestName, formatBytes, formatCount, quoteValue, redactPasswords } from './wording.ts';
