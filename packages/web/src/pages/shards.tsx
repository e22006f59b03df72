import type { ShardStatus } from '@halfstep/service/api';
import type { ComponentChildren, VNode } from 'preact';
import { Meter } from '../charts/bars.tsx';
import { formatBytes, NONE } from '../format.ts';
import { Card } from '../parts/layout.tsx';
import { Badge } from '../parts/states.tsx';
import { Table } from '../parts/table.tsx';

type Cell = (shard: ShardStatus) => ComponentChildren;

export function Shards({ shards }: { shards: readonly ShardStatus[] }): VNode {
  return (
    <Card title="Redis shards">
      <Table
        name="Redis shards"
        rows={shards}
        noteOf={(shard) => [shard.version && summaryOf(shard), remarkOn(shard)].filter(Boolean).join('. ')}
        columns={[
          { name: 'Shard', cell: ({ address }) => <span class="address">{address}</span> },
          { name: 'State', cell: ({ problem }) => <Badge state={problem ? 'unusable' : 'up'} /> },
          { name: 'Memory', kind: 'wide extra', cell: (shard) => <Memory {...shard} /> },
          { name: 'In', kind: 'number extra', cell: figure((shard) => rate(shard.receivedBytesPerSecond)) },
          { name: 'Out', kind: 'number extra', cell: figure((shard) => rate(shard.sentBytesPerSecond)) },
          {
            name: 'Total in',
            kind: 'number extra',
            cell: figure((shard) => formatBytes(shard.receivedBytes)),
          },
          { name: 'Total out', kind: 'number extra', cell: figure((shard) => formatBytes(shard.sentBytes)) },
          { name: 'Version', kind: 'number extra', cell: figure(({ version }) => version) },
        ]}
      />
    </Card>
  );
}

function Memory(shard: ShardStatus): VNode {
  const { version, usedBytes, maxBytes } = shard;
  return (
    <>
      {version && (
        <span class="inline">
          {maxBytes > 0 && <Meter share={usedBytes / maxBytes} />}
          {memoryOf(shard)}
        </span>
      )}
      <div>{remarkOn(shard)}</div>
    </>
  );
}

/** A shard with no version gave no figures, so its zeros are not shown. */
function figure(cell: Cell): Cell {
  return (shard) => (shard.version ? cell(shard) : NONE);
}

function remarkOn({ problem, version }: ShardStatus): string | undefined {
  return problem ?? (version ? undefined : 'No figures, as this account may not run INFO');
}

function summaryOf(shard: ShardStatus): string {
  return `${memoryOf(shard)} · in ${rate(shard.receivedBytesPerSecond)} · out ${rate(shard.sentBytesPerSecond)}`;
}

function memoryOf({ usedBytes, maxBytes }: ShardStatus): string {
  return formatBytes(usedBytes) + (maxBytes > 0 ? ` of ${formatBytes(maxBytes)}` : '');
}

function rate(bytesPerSecond: number): string {
  return `${formatBytes(bytesPerSecond)}/s`;
}
