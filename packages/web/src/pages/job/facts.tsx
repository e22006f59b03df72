import type { RunRecord } from '@halfstep/service/api';
import type { VNode } from 'preact';
import { formatCount, formatSetting, plural } from '../../format.ts';
import { Card, Facts } from '../../parts/layout.tsx';

type Fact = readonly [string, string | undefined];

/** Where the rows came from, what became of each, and where the results went. */
export function DataFacts({ record }: { record: RunRecord }): VNode {
  const { load, clean, split, counts, warmStart, model, published = [] } = record;
  const some = (count: number | undefined): string | undefined => (count ? plural(count, 'row') : undefined);
  const columns = load && Object.entries(load.columns).map(([role, column]) => `${role}: ${column.name}`);
  const dropped = (clean?.steps ?? []).map(({ step, droppedRows, droppedIds }): Fact => [
    `Dropped by ${step}`,
    plural(droppedRows, 'row') + (droppedIds ? ` of ${plural(droppedIds, 'id')}` : ''),
  ]);
  const cutoff = split?.cutoff ? `, from ${split.cutoff} on` : '';
  return (
    <Card title="Data">
      <Facts
        facts={[
          ['Source', load?.source ?? 'Not read'],
          ['Columns', columns?.join(' · ')],
          ['Read', some(load?.rows.read)],
          ['Blank ids', some(load?.rows.blankIds)],
          ['Unreadable', some(load?.rows.bad)],
          ...dropped,
          ['Repeated pairs', some(counts?.repeatedRows)],
          [
            'Split',
            split &&
              `${formatCount(split.trainRows)} to train, ${formatCount(split.testRows)} to test${cutoff}`,
          ],
          ['Warm start', warmStart],
          ['Model', model],
          ...published.map(({ rows, destination }): Fact => [
            'Published',
            `${plural(rows, 'row')} to ${destination}`,
          ]),
        ]}
      />
    </Card>
  );
}

export function Settings({ record: { master, host, pid, settings } }: { record: RunRecord }): VNode {
  return (
    <details class="card more">
      <summary>Settings</summary>
      <Facts facts={[['master', master], ['driver', `${host}, process ${pid}`], ...flatten(settings, '')]} />
    </details>
  );
}

/** With keys as --conf takes them. */
function flatten(settings: object, prefix: string): Fact[] {
  return Object.entries(settings).flatMap(([key, value]: [string, unknown]): Fact[] =>
    typeof value === 'object' && value !== null && !Array.isArray(value)
      ? flatten(value, `${prefix}${key}.`)
      : [[prefix + key, formatSetting(value)]],
  );
}
