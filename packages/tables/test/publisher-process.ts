// Publishes a large edition to the destinations named on the command line. HANG names a step at which it stops.
import { messageOf } from '../../errors/src/index.ts';
import { publish } from '../src/write/publish.ts';
import { editionBatches, tableOf } from './result-tables.ts';

async function reach(step: 'halfway' | 'locked') {
  if (process.env.HANG !== step) return;
  console.log(step);
  await new Promise(() => setInterval(() => undefined, 1000));
}

async function* batches() {
  yield* editionBatches('doomed', process.env.HANG === 'locked' ? 2 : 20_000);
  await reach('halfway');
}

const journal = { intend: () => reach('locked'), note() {}, commit() {} };
await publish(tableOf(batches()), process.argv.slice(2), { journal }).catch((error) =>
  console.log(messageOf(error)),
);
