import type { ModelView } from '@halfstep/service/api';
import type { ComponentChildren, VNode } from 'preact';
import { Card } from '../parts/layout.tsx';
import { Notice } from '../parts/states.tsx';
import { Table } from '../parts/table.tsx';

type Holding = NonNullable<ModelView['release']>['destinations'][number];

const ROWS = {
  new: 'The new rows',
  old: 'The same rows as before',
  other: 'Rows that something else has published since',
  unknown: 'Unknown',
};

/** An unfinished release, and the files that cannot be read. */
export function Troubles({ model: { release, problems } }: { model: ModelView }): VNode {
  return (
    <>
      {release?.state === 'unfinished' && <Notice tone="bad">{release.message}</Notice>}
      {problems.map((problem) => (
        <Notice key={problem} tone="warn">
          {problem}
        </Notice>
      ))}
    </>
  );
}

export function Destinations({ release }: Pick<ModelView, 'release'>): VNode | null {
  if (!release?.destinations.length) return null;
  const rowsOf = ({ holds, version }: Holding): ComponentChildren =>
    version === undefined ? ROWS[holds] : <span class="id">{version}</span>;
  return (
    <Card
      title="Destinations"
      aside={
        release.state === 'underWay'
          ? release.message
          : release.state === 'finished' && `As the ${release.action} left them`
      }
    >
      <Table
        name="Destinations"
        rows={release.destinations}
        keyOf={({ destination }) => destination}
        columns={[
          { name: 'Destination', kind: 'wide', cell: ({ destination }) => destination },
          { name: 'Holds', cell: rowsOf },
        ]}
      />
    </Card>
  );
}
