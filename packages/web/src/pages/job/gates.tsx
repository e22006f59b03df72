import type { RunRecord } from '@halfstep/service/api';
import type { VNode } from 'preact';
import { resultOf } from '../../gates.ts';
import { Card } from '../../parts/layout.tsx';
import { Badge } from '../../parts/states.tsx';
import { Table } from '../../parts/table.tsx';
import { linkTo } from '../../place.ts';

export function Gates({ record: { name, gates = [], version } }: { record: RunRecord }): VNode | null {
  if (gates.length === 0) return null;
  const isRejected = gates.some(({ passed }) => !passed);
  const aside = version ? (
    <a href={linkTo('models', name, { version: version.id })}>See the rejected version</a>
  ) : (
    'Stopped before it made a version'
  );
  return (
    <Card title="Gates" aside={isRejected && aside}>
      <Table
        name="Gates"
        rows={gates}
        columns={[
          { name: 'Gate', cell: ({ gate }) => gate },
          { name: 'Result', cell: (gate) => <Badge state={resultOf(gate)} /> },
          { name: 'Found', kind: 'wide', cell: ({ message }) => message },
        ]}
      />
    </Card>
  );
}
