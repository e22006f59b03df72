// The status page words scores as the command line does. This is the only code of the server's that it bundles.
export { baselineLabel, formatDifference, formatScore, formatWithInterval } from '@halfstep/errors';
