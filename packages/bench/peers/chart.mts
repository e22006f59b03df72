// Draws docs/images/speed.svg from the last results of `peers`.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CACHE, ROOT } from '../harness/processes.mts';
import type { Outcome } from './contests.mts';

const ROWS: readonly (readonly [label: string, contest: string, work: string])[] = [
  ['Implicit iteration, against Spark', 'spark', 'implicit exact iteration'],
  ['Explicit iteration, against Spark', 'spark', 'explicit exact iteration'],
  ['Two workers, against Spark standalone', 'cluster', 'iteration on two workers'],
  ['Exact iteration, against implicit', 'iteration', 'exact iteration'],
  ['CG iteration, against implicit', 'iteration', 'cg iteration'],
  ['Same loss, against the fastest peer', 'iteration', 'time to the same loss'],
  ['Top 30 for everyone, against implicit', 'top', 'top 30 for every user'],
  ['CSV to model, against pandas and implicit', 'whole', 'CSV to saved model'],
];
const COLOURS = { stars: '#2f5fd0', movies: '#e0962b' };
const [WIDTH, LEFT, RIGHT, TOP, ROW_HEIGHT, BAR_HEIGHT] = [760, 300, 56, 48, 42, 15];

const results: Record<string, Outcome[]> = JSON.parse(readFileSync(join(CACHE, 'peers.json'), 'utf8'));
const bars = ROWS.flatMap(([, contest, work], row) =>
  Object.entries(COLOURS).map(([workload, colour], place) => {
    const outcome = results[`${workload} ${contest}`]?.find((each) => each.work === work);
    if (!outcome) throw new Error(`Run scripts/bench peers ${workload} ${contest} first.`);
    return {
      colour,
      ratio: outcome.theirs / outcome.ours,
      y: TOP + row * ROW_HEIGHT + place * (BAR_HEIGHT + 1),
    };
  }),
);
const most = Math.max(...bars.map(({ ratio }) => ratio));
const lengthOf = (ratio: number): number => Math.round(((WIDTH - LEFT - RIGHT) * ratio) / most);
const text = (x: number, y: number, words: string, anchor = 'start'): string =>
  `<text x="${x}" y="${y}" text-anchor="${anchor}">${words}</text>`;
const box = (x: number, y: number, width: number, colour: string, height = BAR_HEIGHT): string =>
  `<rect x="${x}" y="${y}" width="${width}" height="${height}" fill="${colour}"/>`;

const height = TOP + ROWS.length * ROW_HEIGHT;
const lines = [
  `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${height}" width="${WIDTH}" font-family="sans-serif" font-size="13">`,
  box(0, 0, WIDTH, 'white', height),
  text(LEFT - 10, 26, 'Times as fast, on the same two cores', 'end'),
  ...Object.entries(COLOURS).flatMap(([workload, colour], place) => [
    box(LEFT + place * 80, 14, BAR_HEIGHT, colour),
    text(LEFT + place * 80 + 21, 26, workload),
  ]),
  ...ROWS.map(([label], row) => text(LEFT - 10, TOP + row * ROW_HEIGHT + 20, label, 'end')),
  ...bars.flatMap(({ colour, ratio, y }) => [
    box(LEFT, y, lengthOf(ratio), colour),
    text(LEFT + lengthOf(ratio) + 6, y + 12, `${ratio.toFixed(1)}×`),
  ]),
  '</svg>\n',
];
writeFileSync(join(ROOT, 'docs', 'images', 'speed.svg'), lines.join('\n'));
