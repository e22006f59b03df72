// Times a whole two-stage job on the stars workload, with generated item text.
import { submit } from '@halfstep/sdk';
import { writeItemTable } from '../harness/item-table.mts';
import { scratchPath, workloadFile } from '../harness/processes.mts';

const [stars, items] = [workloadFile('stars'), scratchPath('items.csv')];
await writeItemTable(stars, items);
const began = performance.now();
const { record } = await submit(
  {
    interactions: stars,
    items: { source: items, text: ['description'], categorical: ['language'] },
    split: { by: 'time' },
    als: { implicitPrefs: true, rank: 50, regParam: 0.5, alpha: 40, maxIter: 22 },
    ranker: {},
    evaluate: { metrics: ['ndcg@30'] },
    publish: { top: 30, to: scratchPath('top.parquet') },
  },
  {
    home: scratchPath('home'),
    out: scratchPath('model'),
    onWarning: () => undefined,
    onProgress: (event) =>
      event.type === 'stageEnd' && console.log(event.stage, event.seconds.toFixed(1), 's'),
  },
);
const [seconds, peak] = [(performance.now() - began) / 1000, process.resourceUsage().maxRSS / 2 ** 20];
console.log(record.counts, record.evaluation?.sources, `served: ${record.ranker?.served}`);
console.log(`${seconds.toFixed(0)} s, peak memory ${peak.toFixed(2)} GiB`);
