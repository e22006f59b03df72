// Sends bursts of 2,500 requests, each on a new connection, to a service on a busy machine, and counts the outcomes.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { setPriority } from 'node:os';
import { scratchPath, workloadFile } from '../harness/processes.mts';
import { send, type Call } from './load.mts';
import { call, command, serve, startNode, stopAll } from './service.mts';

const [REQUESTS, BURSTS, BUSY_PROCESSES] = [2500, 2, 4];
/** The service gets less of the cores than its callers, as it does beside a fit. */
const NICENESS = 10;

/** What Linux did with connections that it could not queue. The counters are the whole machine's. */
function kernelCounts(): Record<string, number> {
  if (!existsSync('/proc/net/netstat')) return {};
  const [names, values] = readFileSync('/proc/net/netstat', 'utf8')
    .split('\n', 2)
    .map((line) => line.split(' '));
  const wanted = ['ListenOverflows', 'SyncookiesSent', 'SyncookiesFailed'];
  return Object.fromEntries(wanted.map((name) => [name, Number(values[names.indexOf(name)])]));
}

try {
  const [job, als] = [
    scratchPath('job.json'),
    { implicitPrefs: true, rank: 50, alpha: 40, regParam: 0.5, maxIter: 2 },
  ];
  writeFileSync(job, JSON.stringify({ name: 'stars', interactions: workloadFile('stars'), als }));
  await command('submit', job, '--master', 'local[*]');
  const { url, pid } = await serve('ui');
  setPriority(pid, NICENESS);
  const model = `${url}/api/models/stars`;
  const { users } = await call<{ users: { user: string }[] }>(`${model}/users?n=1000`);
  for (let count = 0; count < BUSY_PROCESSES; count++) startNode('-e', 'for (;;);');

  const results: Record<string, object> = {};
  const [{ item }] = (await call<{ items: { item: string }[] }>(`${model}/history?user=${users[0].user}`))
    .items;
  const kinds: Record<string, (index: number) => Call> = {
    'top 30': (index) => ({ url: `${model}/recommendations?n=30&user=${users[index % users.length].user}` }),
    'fold-in': () => ({ url: `${model}/fold-in`, body: JSON.stringify({ history: [{ item }], n: 30 }) }),
  };
  for (const [kind, callOf] of Object.entries(kinds)) {
    for (let burst = 1; burst <= BURSTS; burst++) {
      const [before, began] = [kernelCounts(), performance.now()];
      const answers = await Promise.all(
        Array.from({ length: REQUESTS }, (_, index) => send(callOf(index), began, false)),
      );
      const counts: Record<string, number> = { seconds: Math.round((performance.now() - began) / 100) / 10 };
      for (const { outcome } of answers) counts[outcome] = (counts[outcome] ?? 0) + 1;
      for (const [name, value] of Object.entries(kernelCounts())) counts[name] = value - before[name];
      results[`${kind}, burst ${burst}`] = counts;
      if (answers.some(({ outcome }) => outcome !== '200' && outcome !== '429')) process.exitCode = 1;
    }
  }
  console.table(results);
} finally {
  await stopAll();
}
