// Saves a bundle each time that it is told to, and answers with the outcome.
import { PagedArray } from '@halfstep/resources';
import { writeBundle } from '../src/bundle.ts';

process.on('message', async ({ folder, overwrite, times }) => {
  const parts = {
    content: { pid: process.pid },
    tables: { users: { pid: PagedArray.of(Int32Array.of(process.pid)) } },
  };
  try {
    for (let time = 0; time < times; time++)
      await writeBundle({ noun: 'model', version: 1 }, folder, parts, { overwrite });
    process.send('saved');
  } catch (error) {
    process.send(error.message);
  }
});
process.send('ready');
