// Times the status page in Chromium with 1,000 past runs, at rest and while a fit takes every core.
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { setTimeout as delay } from 'node:timers/promises';
import type { Page } from 'playwright-core';
import { Rig } from '../../cli/test/cluster-rig.ts';
import { launchChromium } from '../../web/test/browser.ts';

const [RUNS, ROUNDS, WATCH_MS] = [1000, 7, 8000];
const rig = await Rig.start({ HALFSTEP_MASTER: 'local[*]' });
const browser = await launchChromium();

/** One real run, and copies of it under other ids. */
async function makePastRuns(): Promise<void> {
  rig.writeRatings('small.csv', { rows: 20_000, users: 1000, items: 500, seed: 1 });
  const { stdout } = await rig.run(['train', 'small.csv', '--out', 'small', '--format', 'json']).succeeds();
  const { id } = JSON.parse(stdout) as { id: string };
  for (let copy = 1; copy < RUNS; copy++) {
    const name = `20200101-000000-${String(copy).padStart(6, '0')}`;
    cpSync(rig.path('home/runs', id), rig.path('home/runs', name), { recursive: true });
    const record = rig.path('home/runs', name, 'run.json');
    writeFileSync(record, readFileSync(record, 'utf8').replaceAll(id, name));
  }
}

/** Milliseconds from a click to the end of the first frame that holds `shown`, by the page's own clock. */
function timeClick(page: Page, link: string, shown: string): Promise<number> {
  return page.evaluate(`(async () => {
    const began = performance.now();
    document.querySelector(${JSON.stringify(link)}).click();
    do await new Promise(requestAnimationFrame);
    while (!document.querySelector(${JSON.stringify(shown)}));
    await new Promise((resolve) => setTimeout(resolve));
    return performance.now() - began;
  })()`);
}

async function timeClicks(page: Page, when: string): Promise<void> {
  const steps = {
    'the job list': ['nav a[href="#/jobs"]', 'a[href$="page=2"]'],
    'its next page': ['a[href$="page=2"]', 'a[href$="page=3"]'],
    'a job, with its timeline': ['tbody a', 'svg path.solve'],
    'the cluster': ['nav a[href="#/"]', '[aria-label="Latest jobs"] table'],
  };
  const times = Object.keys(steps).map((): number[] => []);
  for (let round = 0; round < ROUNDS; round++) {
    for (const [index, [link, shown]] of Object.values(steps).entries())
      times[index].push(await timeClick(page, link, shown));
  }
  Object.keys(steps).forEach((name, index) => {
    const sorted = times[index].sort((left, right) => left - right).map(Math.round);
    console.log(`${when}, open ${name}: median ${sorted[ROUNDS >> 1]} ms, worst ${sorted.at(-1)} ms`);
  });
}

async function watchFrames(page: Page): Promise<void> {
  const done = async (): Promise<number> =>
    Number(await page.getByRole('slider').getAttribute('aria-valuemax'));
  const before = await done();
  const gaps: number[] = await page.evaluate(`(async () => {
    const times = [performance.now()];
    while (times.at(-1) - times[0] < ${WATCH_MS}) {
      await new Promise(requestAnimationFrame);
      times.push(performance.now());
    }
    return times.slice(1).map((time, index) => Math.round(time - times[index])).sort((left, right) => left - right);
  })()`);
  const [median, p99] = [0.5, 0.99].map((share) => gaps[Math.floor(share * gaps.length)]);
  const iterations = (await done()) - before;
  console.log(
    `Between frames, over ${iterations} live iterations: median ${median} ms, p99 ${p99} ms, worst ${gaps.at(-1)} ms`,
  );
}

try {
  await makePastRuns();
  rig.writeRatings('large.csv', { rows: 1_000_000, users: 20_000, items: 10_000, seed: 2 });
  const page = await browser.newPage();
  const ui = rig.run(['ui', '--port', '0']);
  while (ui.running && !ui.stdout.includes('\n')) await delay(10);
  const began = performance.now();
  await page.goto(ui.stdout.trim().replace('Listening on ', ''));
  await page.getByRole('table').waitFor();
  console.log(`First load, from a service just started: ${Math.round(performance.now() - began)} ms`);
  await timeClicks(page, 'At rest');

  const fit = rig.run(['train', 'large.csv', '--out', 'large', '--rank', '64', '--max-iter', '1000']);
  await page.getByRole('row', { name: 'running' }).getByRole('link').click();
  await watchFrames(page);
  await timeClicks(page, 'During the fit');
  if (!fit.running) throw new Error(`The fit ended before the measurements did. ${fit.stderr}`);
} finally {
  await browser.close();
  await rig.close();
}
