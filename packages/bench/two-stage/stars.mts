// Times a whole two-stage job on the stars workload, with generated item text.
import { submit } from '@halfstep/sdk';
import { Workspace } from '../../tables/src/index.ts';
import { scratchPath, workloadFile } from '../harness/processes.mts';

const [stars, items] = [workloadFile('stars'), scratchPath('items.csv')];
// Words are drawn by the item's id alone, with Zipf's frequencies: they cost what real text does and tell nothing.
const word = (salt: string, count: number): string =>
  `'w' || floor(pow(${count}, hash(item, ${salt}) % 1000000 / 1e6))::INT`;
await Workspace.use({}, (workspace) =>
  workspace.run(
    `COPY (
         SELECT item, ${word('-1', 200)} AS language,
           array_to_string([${word('n', 50_000)} FOR n IN range(4 + (hash(item) % 13)::INT)], ' ') AS description
         FROM (SELECT DISTINCT item FROM read_csv($1)) ORDER BY item
       ) TO '${items.replaceAll("'", "''")}'`,
    [stars],
  ),
);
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
