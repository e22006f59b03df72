// Runs a job through the built library, and kills itself at a chosen event: capped-driver JOB OPTIONS [EVENT]
import { submit } from '../../../dist/index.js';

const [job, options, fatal] = process.argv.slice(2).map((text) => JSON.parse(text));
// The cap is on the whole process, so this leaves no room at all, and everything must go through the disk.
globalThis.ballast = options.memory && new Uint8Array(200 * 2 ** 20).fill(1);
const onProgress = (event) => {
  if (fatal && Object.entries(fatal).every(([key, value]) => event[key] === value))
    process.kill(process.pid, 'SIGKILL');
};
const { record } = await submit(job, { ...options, overwrite: true, onProgress, onWarning() {} });
console.log(JSON.stringify(record));
