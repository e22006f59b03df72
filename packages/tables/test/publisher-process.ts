// Publishes a large edition to the destinations named on the command line. With HANG set, it stops halfway.
import { messageOf } from '../../errors/src/index.ts';
import { publish } from '../src/write/publish.ts';
import { editionBatches, tableOf } from './result-tables.ts';

async function* batches() {
  yield* editionBatches('doomed', 20_000);
  if (!process.env.HANG) return;
  console.log('halfway');
  await new Promise(() => setInterval(() => undefined, 1000));
}

await publish(tableOf(batches()), process.argv.slice(2)).catch((error) => console.log(messageOf(error)));
