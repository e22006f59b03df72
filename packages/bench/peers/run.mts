// Runs halfstep beside Spark, implicit, irspack, LensKit and cmfrec: peers [stars|movies] [CONTEST…]
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CACHE, workloadFile } from '../harness/processes.mts';
import { CONTESTS, type Outcome } from './contests.mts';

const WORKLOADS = { stars: { rank: 50, alpha: 40 }, movies: { rank: 64, alpha: 2 } };
const asked = process.argv.slice(2);
const unknown = asked.find((name) => !(name in WORKLOADS) && !(name in CONTESTS));
if (unknown)
  throw new Error(`${unknown} is not one of ${Object.keys({ ...WORKLOADS, ...CONTESTS }).join(', ')}.`);

function chosen<T>(all: Readonly<Record<string, T>>): [string, T][] {
  const named = Object.entries(all).filter(([name]) => asked.includes(name));
  return named.length > 0 ? named : Object.entries(all);
}

const resultsFile = join(CACHE, 'peers.json');
const results: Record<string, Outcome[]> = existsSync(resultsFile)
  ? JSON.parse(readFileSync(resultsFile, 'utf8'))
  : {};
for (const [name, shape] of chosen(WORKLOADS)) {
  const workload = { name, file: workloadFile(name), ...shape };
  for (const [contest, play] of chosen(CONTESTS)) {
    const outcomes: Outcome[] = (results[`${name} ${contest}`] = []);
    for await (const outcome of play(workload)) {
      const { work, against, ours, theirs, unit = 's', quality } = outcome;
      const amount = (value: number): string => `${Number(value.toPrecision(3))} ${unit}`;
      console.log(
        [name, work, against, amount(ours), amount(theirs), `${(theirs / ours).toFixed(1)}×`, quality].join(
          ' | ',
        ),
      );
      outcomes.push(outcome);
    }
    writeFileSync(resultsFile, JSON.stringify(results, null, 2));
  }
}
