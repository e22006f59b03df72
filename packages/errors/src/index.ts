export {
  callbackRule,
  checkArgument,
  checkParams,
  checkPath,
  mustBe,
  optionsOf,
  signalRule,
} from './check-argument.ts';
export {
  checkSettings,
  dottedName,
  problemsIn,
  settingsError,
  type NameOf,
  type Path,
  type Problem,
} from './check-settings.ts';
export { explainFileError, HalfstepError, InputError, isDamage, messageOf } from './errors.ts';
export { childOf, formsOf, keysOf, nodeAt, toJsonSchema, type SchemaNode } from './json-schema.ts';
export { baselineLabel, formatDifference, formatScore, formatWithInterval } from './score-text.ts';
export {
  closestName,
  counted,
  describeValue,
  formatBytes,
  formatCount,
  formatNumber,
  quoteValue,
  redactPasswords,
  redactValue,
} from './wording.ts';
